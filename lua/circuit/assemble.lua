-- Turns a netlist's parts into nodes of the graph.
local evaluate = require "instanter.circuit.evaluate"
local host = require "instanter.host"
local topology = require "instanter.circuit.topology"

local ISLAND_OHMS, HOLDING_SIEMENS = 1e6, 1e6

local function at(part, action, ...) host.at(part.place.file, part.place.line, action, ...) end

local stamp_all

-- The insides of a valve or a transistor from a library are not listed, so its first pin is.
local function stamp_instance(network, part)
  local pin, inside = part.terminals[1], part.inside
  local before = pin and pin.leaving or 0
  stamp_all(network, inside)
  if #part.terminals == 3 and inside[1] and inside[1].hidden and pin.leaving then
    network.show(part, "i", pin.leaving - before)
  end
end

function stamp_all(network, parts)
  for _, part in ipairs(parts) do
    if part.inside then stamp_instance(network, part) end
    if part.stamp then at(part, part.stamp, network) end
  end
end

-- As in SPICE, `.ic` holds a node while the operating point is found, and then lets go.
local function hold_at_rest(network, hold)
  local node = hold.scope:find_node(hold.name)
  if not node then return hold.fields:warn("there is no node '%s'", hold.name) end
  local volts = evaluate.value(hold.tree, { scope = hold.scope, place = hold.fields.place })
  local current = HOLDING_SIEMENS * (network.voltage(node) - volts)
  network:flow(node, network.ground, host.nodes.at_rest(current))
end

local function open_node(network, node)
  local voltage = network.voltage(node)
  if not node.hidden then host.nodes.reading(voltage, "v(" .. node.name .. ")", "V") end
end

local function close_node(network, node)
  local voltage = network.voltage(node)
  node.residual:from(node.leaving or voltage) -- a pin that nothing uses rests at 0
end

local function close_current(part)
  if not part.current or part.holds then return end
  if not part.carried then
    part:fail("its current cannot be read; put a source of 0 V in series")
  end
  part.current:from(part.carried)
end

---@param netlist Netlist
---@param inputs table<Part, Value> the sources that are replaced
return function(netlist, inputs)
  local network = netlist.network
  network.damped, network.gmin = netlist.nonlinear, netlist:option("gmin")
  for _, part in ipairs(netlist.parts) do
    if part.link then part.link() end
  end
  for _, node in ipairs(topology.islands(netlist)) do
    network:resistor(node, network.ground, ISLAND_OHMS)
  end
  for _, node in ipairs(network.nodes) do at(node.part, open_node, network, node) end
  for part, x in pairs(inputs) do part.input = host.nodes.resting(x, 0, false) end
  stamp_all(network, netlist.top.parts)
  for _, hold in ipairs(netlist.holds) do at(hold.fields, hold_at_rest, network, hold) end
  topology.refuse_source_loops(netlist)
  for _, node in ipairs(network.nodes) do at(node.part, close_node, network, node) end
  for _, part in ipairs(netlist.parts) do close_current(part) end
end
