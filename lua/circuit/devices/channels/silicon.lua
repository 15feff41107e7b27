-- What the levels of MOSFET share.
local silicon = {}

silicon.PERMITTIVITY = 11.7 * 8.854214871e-12 -- farads a metre
silicon.ELECTRON = 1.6021766208e-19 -- coulombs

---The depth of a depletion layer at one volt, in metres.
---@param p { nsub: Value }
---@return Value
function silicon.depth(p)
  return sqrt(2 * silicon.PERMITTIVITY / (silicon.ELECTRON * p.nsub * 1e6))
end

---√(phi − v), which SPICE keeps above 0 under forward bias.
---@param p { phi: Value }
---@param v Value of the bulk against a point of the channel
---@return Value
function silicon.root(p, v) return sqrt(p.phi - min(v, 0)) / (1 + max(v, 0) / (2 * p.phi)) end

---Below a little over the threshold, the current is the one there, times a falling exponential.
---@param p table
---@param vgs Value
---@param threshold Value
---@param swing Value the exponential's scale in kT/q, but for the surface states
---@return Value von where the exponential ends
---@return Value gate vgs, or von if that is more
---@return Value share
function silicon.weak_inversion(p, vgs, threshold, swing)
  local scale = p.vt * (swing + silicon.ELECTRON * p.nfs * 1e4 / p.cox)
  local von = threshold + scale
  return von, max(vgs, von), exp(min(vgs - von, 0) / scale)
end

return silicon
