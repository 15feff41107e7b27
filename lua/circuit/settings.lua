-- What moves a netlist's values from outside: the `set` of `circuit` or, where the netlist is the
-- patch, a `param` for each knob.
local host = require "instanter.host"
local mistakes = require "instanter.circuit.mistakes"

---A .param, or the value of an element.
---@class Setting
---@field name string
---@field place Place
---@field given Value? by `set`
---@field knob table? the options of its `param`, if it may have one

---@class Settings
local Settings = {}
Settings.__index = Settings

---@param set table<string, Value>
---@param with_knobs boolean
---@return Settings
function Settings.new(set, with_knobs)
  local waiting = {}
  for name, value in pairs(set) do waiting[name:lower()] = { name = name, value = value } end
  return setmetatable({ waiting = waiting, offered = {}, with_knobs = with_knobs }, Settings)
end

---Gives a setting what `set` has under its name, or another. The first to ask gets it.
---@param setting Setting
---@param ... string
function Settings:offer(setting, ...)
  table.insert(self.offered, setting.knob and 1 or #self.offered + 1, setting)
  for _, name in ipairs({ setting.name, ... }) do
    local entry = self.waiting[name:lower()]
    self.waiting[name:lower()] = nil
    if entry then setting.given = entry.value end
  end
end

---@param place Place of the call
function Settings:check_all_taken(place)
  local _, entry = next(self.waiting)
  if not entry then return end
  mistakes.fail(
    place,
    "circuit: the netlist has no .param, R, C, L, V, I or pot '%s' to set; it has %s",
    entry.name,
    mistakes.list(self.offered)
  )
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
  return host.nodes.resting(signal, default, true)
end

return Settings
