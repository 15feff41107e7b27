-- A call of `circuit`, from its arguments to its results.
local Netlist = require "instanter.circuit.netlist"
local Settings = require "instanter.circuit.settings"
local assemble = require "instanter.circuit.assemble"
local host = require "instanter.host"
local mistakes = require "instanter.circuit.mistakes"
local ports = require "instanter.circuit.ports"

local function is_value(x) return type(x) == "userdata" or type(x) == "number" and x - x == 0 end

local function names_in(given, what, place)
  local names = type(given) == "table" and given or { given }
  for index = 1, math.max(#names, 1) do
    if type(names[index]) ~= "string" and math.type(names[index]) ~= "integer" then
      mistakes.fail(place, "circuit: '%s' takes a name or a list of names", what)
    end
  end
  return names
end

local function checked_set(set, place)
  if type(set) ~= "table" then
    mistakes.fail(place, "circuit: 'set' takes a table, as { R1 = 4700 }")
  end
  for name, value in pairs(set) do
    if type(name) ~= "string" or not is_value(value) then
      mistakes.fail(place, "circuit: set.%s must be a signal or a finite number", tostring(name))
    end
  end
  return set
end

local function text_of(netlist, place)
  if netlist:find("[\r\n]") then
    local function within(line) return { file = place.file, line = place.line, within = line } end
    return netlist, within
  end
  local text, path, tried = host.read(netlist)
  if not text then mistakes.fail(place, "circuit: %s: %s", tried, path) end
  return text, function(line) return { file = path, line = line } end
end

local function inputs_of(netlist, x, input, place)
  if not input then
    local source = ports.usual_input(netlist, place, x ~= 0)
    return source and { [source] = x } or {}
  end
  local names, signals, inputs =
    names_in(input, "input", place), type(x) == "table" and x or { x }, {}
  if #signals ~= #names then
    mistakes.fail(place, "circuit: 'input' has %d names, but x has %d signals", #names, #signals)
  end
  for index, name in ipairs(names) do
    inputs[ports.named_input(netlist, tostring(name), place)] = signals[index]
  end
  return inputs
end

local function run(call, x, set, place)
  local settings = Settings.new(set, false)
  local text, place_of = text_of(call.netlist, place)
  local netlist = Netlist.read(text, place_of, settings)
  settings:check_all_taken(place)
  local outputs = { not call.output and ports.output(netlist, nil, place) or nil }
  for index, name in ipairs(call.output and names_in(call.output, "output", place) or {}) do
    outputs[index] = ports.output(netlist, tostring(name), place)
  end
  assemble(netlist, inputs_of(netlist, x, call.input, place))
  for index, node in ipairs(outputs) do outputs[index] = node.voltage end
  return type(call.output) == "table" and outputs or outputs[1]
end

local function length(list) return type(list) == "table" and #list or 0 end
local function item(list, index)
  return length(list) > 0 and list[(index - 1) % #list + 1] or list
end

---As for any node, a list where one signal is expected makes a circuit for each item.
---@param call { x: Value|Value[], netlist: string, input: any, output: any, set: any }
---@return Signal|Signal[]
return function(call)
  local file, line = host.where()
  local place, set = { file = file, line = line }, call.set or {}
  local whole = type(call.input) == "table"
  local copies = whole and 0 or length(call.x)
  for _, value in pairs(type(set) == "table" and set or {}) do
    copies = math.max(copies, length(value))
  end
  if copies == 0 then return run(call, call.x, checked_set(set, place), place) end
  local results = {}
  for index = 1, copies do
    local own = {}
    for name, value in pairs(set) do own[name] = item(value, index) end
    results[index] =
      run(call, whole and call.x or item(call.x, index), checked_set(own, place), place)
  end
  return results
end
