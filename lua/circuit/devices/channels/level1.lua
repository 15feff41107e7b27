-- Shichman and Hodges's square law. As in the other levels, the source is the lower end.
local channel = { DEFAULTS = {} }

---@param p table the model, with `beta`, `built_in`, `width`, `length`, `cox` and `vt`
---@param vgs Value
---@param vds Value not below 0
---@param vbs Value
---@return Value id
---@return Value von the gate's voltage from which it conducts
---@return Value vdsat the drain's voltage from which it saturates
function channel.current(p, vgs, vds, vbs)
  local von = p.built_in
  if p.gamma ~= 0 then
    von = von + p.gamma * max(sqrt(p.phi - min(vbs, 0)) - max(vbs, 0) / (2 * sqrt(p.phi)), 0)
  end
  local drive = max(vgs - von, 0)
  local drop = min(vds, drive)
  local beta = p.lambda == 0 and p.beta or p.beta * (1 + p.lambda * vds)
  return beta * drop * (drive - drop / 2), von, drive
end

return channel
