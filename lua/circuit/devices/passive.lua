-- What the lines of R, C and L share: two nodes, a value, perhaps a model, and a drift with heat.
local physics = require "instanter.circuit.devices.physics"

local OPTIONS = {
  m = 1, scale = 1, temp = false, dtemp = 0, tc = false, tc1 = false, tc2 = false, tce = false,
}

local KINDS = {
  r = { "r", "res", what = "a resistance" },
  c = { "c", "cap", what = "a capacitance" },
  l = { "l", "ind", what = "an inductance" },
}

local function optional_model(part, kind)
  local name = part:words_ahead()[1]
  if name and part.scope:find("models", name:lower()) then return part:model(kind[1], kind[2]) end
end

local function drifted(part, value, model, o)
  local letter = part.letter
  local defaults = {
    [letter] = false, [KINDS[letter][2]] = letter, tc1 = 0, tc2 = 0, tce = 0, tnom = false,
  }
  local p = model and model:values(defaults) or defaults
  local tc1, tc2, tce = o.tc1 or p.tc1, o.tc2 or p.tc2, o.tce or p.tce
  value = value or p[letter] or part:fail("%s is missing", KINDS[letter].what)
  if o.scale ~= 1 then value = value * o.scale end
  if tc1 == 0 and tc2 == 0 and tce == 0 then return value end
  local rise = physics.heat(part, o, p).rise
  return value * (tce ~= 0 and 1.01 ^ (tce * rise) or 1 + tc1 * rise + tc2 * rise * rise)
end

---@param part Part whose nodes have been read
---@param own table<string, number|false> further options, and their defaults
---@return fun(): Value, table<string, Value|false> read gives the value of one, and the options
---@return Later? written the value on the line
return function(part, own)
  local kind = KINDS[part.letter]
  local model, written = optional_model(part, kind), nil
  if part:skip():take(part.letter .. " *=") or part:take("value *=") then
    written = part:later(part:formula())
  elseif not model or part:sees_value() then
    written = part:value(kind.what)
  end
  model = model or optional_model(part, kind)
  for name, default in pairs(OPTIONS) do own[name] = default end
  local options, value = part:options(own), written and part:settable(written)
  return function()
    local o = options()
    return drifted(part, value and value(), model, o), o
  end, value
end
