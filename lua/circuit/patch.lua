-- A netlist as a whole patch.
local Netlist = require "instanter.circuit.netlist"
local Settings = require "instanter.circuit.settings"
local assemble = require "instanter.circuit.assemble"
local host = require "instanter.host"
local mistakes = require "instanter.circuit.mistakes"
local ports = require "instanter.circuit.ports"

local OVERSAMPLING = 4

---@param text string
---@param path string
---@return Signal
return function(text, path)
  local function place_of(line) return { file = path, line = line } end
  local netlist = Netlist.read(text, place_of, Settings.new({}, true))
  local output = ports.output(netlist, nil, place_of(0))
  local source = ports.usual_input(netlist, place_of(0), false)
  if not source then
    mistakes.warn(place_of(0), "no source takes the input; call one Vin, or give it a SIN")
  end
  local function run(x)
    assemble(netlist, source and { [source] = x } or {})
    return output.voltage - host.nodes.reading(output.voltage, "", "V")
  end
  local place = (source or output.part).place
  return host.at(place.file, place.line, function()
    local x = source and input() or 0
    return netlist.nonlinear and oversample(OVERSAMPLING, run, x) or run(x)
  end)
end
