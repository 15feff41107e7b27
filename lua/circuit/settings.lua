-- What moves a netlist's values from outside: the `set` of `circuit` or, where the netlist is the
-- patch, a `param` for each knob.
local host = require "instanter.host"
local mistakes = require "instanter.circuit.mistakes"

---A .param, or the value of an element.
---@class Setting
---@field name string
---@field place Place
---@field tree Tree? of a .param
---@field given Value? by `set`
---@field knob table? the options of its `param`, if it may have one

---@class Settings
local Settings = {}
Settings.__index = Settings

---@param set table<string, Value>
---@param with_knobs boolean
---@return Settings
function Settings.new(set, with_knobs)
  local entries = {}
  for name, value in pairs(set) do entries[name:lower()] = { name = name, value = value } end
  return setmetatable({ set = entries, offered = {}, with_knobs = with_knobs }, Settings)
end

---Gives a setting what `set` has under its name, or another. A .param comes before an element.
---@param setting Setting
---@param ... string
function Settings:offer(setting, ...)
  table.insert(self.offered, setting)
  for _, name in ipairs({ setting.name, ... }) do
    local entry = self.set[name:lower()]
    if entry and (setting.tree or not entry.taken) then
      setting.given, entry.taken = entry.value, true
    end
  end
end

---@param place Place of the call
function Settings:check_all_taken(place)
  local names = {}
  for index, setting in ipairs(self.offered) do names[index] = setting.name end
  for _, entry in pairs(self.set) do
    if not entry.taken then
      local hint = host.hint(entry.name, names)
      if hint == "" then hint = "; it has " .. mistakes.list(self.offered) end
      mistakes.fail(place, "circuit: no .param, R, C, L, V, I or pot is '%s'%s", entry.name, hint)
    end
  end
end

-- A .param that is worked out from others follows them, until it is set itself.
local function knob_of(setting, default, followed)
  local knob = param(setting.name, default, setting.knob)
  return type(followed) == "number" and knob or choose(abs(knob - default), knob, followed)
end

---@param setting Setting
---@param written fun(plain: boolean?): Value the netlist's own value
---@param plain boolean?
---@return Value
function Settings:value(setting, written, plain)
  local signal = setting.given
  if type(signal) == "number" then return signal + 0.0 end
  if plain or not (signal or self.with_knobs and setting.knob) then return written(plain) end
  local default = written(true)
  signal = signal
    or host.at(setting.place.file, setting.place.line, knob_of, setting, default, written())
  return host.nodes.resting(signal, default, true, { name = setting.name })
end

return Settings
