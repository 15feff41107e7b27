-- What semiconductors share: temperature, and the current and charge of a junction, by SPICE's
-- formulas. A term whose parameter is 0 is left out, since each costs time at each sample.
local nodes = require("instanter.host").nodes

local physics = {}

local VOLTS_A_KELVIN = 1.38064852e-23 / 1.6021766208e-19 -- k/q
local FREEZING, ROOM = 273.15, 300.15

---The options that every semiconductor takes.
physics.OPTIONS = { area = 1, m = 1, temp = false, dtemp = 0 }

---@class Heat
---@field kelvin Value
---@field nominal Value at which the model was measured
---@field ratio Value of the two
---@field rise Value from the nominal
---@field vt Value kT/q

---@param part Part
---@param options { temp: Value|false, dtemp: Value }
---@param model { tnom: Value|false }
---@return Heat
function physics.heat(part, options, model)
  local netlist = part.scope.netlist
  local kelvin = FREEZING + (options.temp or netlist:option("temp") + options.dtemp)
  local nominal = FREEZING + (model.tnom or netlist:option("tnom"))
  return {
    kelvin = kelvin, nominal = nominal, ratio = kelvin / nominal, rise = kelvin - nominal,
    vt = VOLTS_A_KELVIN * kelvin,
  }
end

---The factor by which heat multiplies a saturation current of emission coefficient n.
---@param heat Heat
---@param p { eg: Value, xti: Value }
---@param n Value
---@return Value
function physics.growth(heat, p, n)
  return exp(((heat.ratio - 1) * p.eg / heat.vt + p.xti * log(heat.ratio)) / n)
end

---Silicon's band gap, in volts.
---@param kelvin Value
---@return Value
function physics.gap(kelvin) return 1.16 - 7.02e-4 * kelvin * kelvin / (kelvin + 1108) end

local function potential_shift(kelvin)
  return physics.gap(kelvin)
    - 1.1150877 * kelvin / ROOM
    - 3 * VOLTS_A_KELVIN * kelvin * log(kelvin / ROOM)
end

---A junction's built-in potential and its capacitance at 0 V, when heated.
---@param heat Heat
---@param potential Value
---@param farads Value
---@param grading Value
---@return Value potential
---@return Value farads
function physics.heated(heat, potential, farads, grading)
  if heat.rise == 0 then return potential, farads end
  local at_room = (potential - potential_shift(heat.nominal)) * ROOM / heat.nominal
  local hot = potential_shift(heat.kelvin) + at_room * heat.kelvin / ROOM
  local function swell(kelvin, volts)
    return 1 + grading * (4e-4 * (kelvin - ROOM) - volts / at_room + 1)
  end
  return hot, farads == 0 and 0 or farads * swell(heat.kelvin, hot) / swell(heat.nominal, potential)
end

-- But for its exponentials, a junction curves over a few volts.
local JUNCTION_VOLTS = 2

---A device's voltage, for formulas that have no corner and stay in their domains. The solver then
---watches its step, in place of each operation.
---@param v Value
---@param volts number? over which they curve
---@return Value
function physics.gentle(v, volts) return nodes.gentle(v, volts or JUNCTION_VOLTS) end

-- Below −3 vt, SPICE nears −is by a cubic in place of the exponential. They differ by up to 0.4% of
-- `is`, which is heard only in junctions as leaky as germanium's.
local LEAKY = 1e-7

---Shockley's law.
---@param v Value
---@param is Value
---@param vt Value with the emission coefficient
---@return Value
function physics.current(v, is, vt)
  if is == 0 or v == 0 then return 0 end
  local forward = nodes.junction(v, is, vt)
  if type(is) == "number" and is < LEAKY then return forward end
  local knee = -3 * vt
  return choose(v - knee, forward, -is * (1 + (-knee / math.exp(1) / min(v, knee)) ^ 3))
end

---The charge of a depletion layer. Its capacitance is cj / (1 − v/vj)^m up to fc·vj, and goes on
---from there in a straight line.
---@param v Value
---@param cj Value
---@param vj Value
---@param m Value
---@param fc Value
---@return Value
function physics.depletion(v, cj, vj, m, fc)
  if cj == 0 or v == 0 then return 0 end
  if m == 0 then return cj * v end
  m, fc = min(m, 0.999), min(fc, 0.9999)
  local below = min(v, fc * vj)
  local width, above = 1 - below * (1 / vj), v - below
  local curved = cj * vj / (1 - m) * (1 - (m == 0.5 and sqrt(width) or exp((1 - m) * log(width))))
  return curved + above * (cj / (1 - fc) ^ m + cj * m / (2 * vj * (1 - fc) ^ (1 + m)) * above)
end

---a + b, which makes no node for a term that was left out.
---@param a Value
---@param b Value
---@return Value
function physics.plus(a, b) return a == 0 and b or b == 0 and a or a + b end

---a × b, likewise.
---@param a Value
---@param b Value
---@return Value
function physics.times(a, b)
  if a == 0 or b == 0 then return 0 end
  return a == 1 and b or b == 1 and a or a * b
end

---1 / x, where 0 stands for infinity, as it does for VAF and IKF.
---@param x Value
---@return Value
function physics.inverse(x)
  if type(x) == "number" then return x == 0 and 0 or 1 / x end
  return choose(x, 1 / max(x, 1e-30), 0)
end

---A device of P type is one of N type with each voltage and current turned round.
---@param network Network
---@param turned boolean
---@return fun(a: Node, b: Node): Value across
---@return fun(a: Node, b: Node, current: Value) flow
function physics.polarity(network, turned)
  local function ends(a, b) return turned and b or a, turned and a or b end
  local function across(a, b) return network:across(ends(a, b)) end
  local function flow(a, b, current)
    local from, to = ends(a, b)
    network:flow(from, to, current)
  end
  return across, flow
end

return physics
