-- Which source a signal replaces, and which node is heard.
local mistakes = require "instanter.circuit.mistakes"

local ports = {}

local function sources(netlist, test)
  local found = {}
  for _, part in ipairs(netlist.parts) do
    if part.source and test(part) then found[#found + 1] = part end
  end
  return found
end

local function listed_sources(netlist)
  local all = sources(netlist, function(part) return not part.hidden end)
  return #all > 0 and "its sources are " .. mistakes.list(all) or "it has no source"
end

---@param netlist Netlist
---@param name string
---@param place Place
---@return Part
function ports.named_input(netlist, name, place)
  local part = netlist.named[name:lower()]
  if part and part.source then return part end
  mistakes.fail(place, "the netlist has no source '%s' to be the input; %s", name,
    listed_sources(netlist))
end

---Vin, else the only voltage source that has a test signal.
---@param netlist Netlist
---@param place Place
---@param needed boolean
---@return Part?
function ports.usual_input(netlist, place, needed)
  if netlist.named.vin then return netlist.named.vin end
  local driven = sources(netlist, function(part) return part.driven and not part.hidden end)
  if #driven > 1 then
    mistakes.fail(place, "%s could each be the input; call one Vin, or give circuit() an `input`",
      mistakes.list(driven))
  end
  if needed and not driven[1] then
    mistakes.fail(
      place,
      "the netlist has no input; call a source Vin, or give circuit() an `input`; %s",
      listed_sources(netlist)
    )
  end
  return driven[1]
end

local function listed_nodes(netlist)
  local shown = {}
  for _, node in ipairs(netlist.network.nodes) do
    if not node.part.scope.outer then shown[#shown + 1] = node end
  end
  return "its nodes are " .. mistakes.list(#shown > 0 and shown or netlist.network.nodes)
end

-- KiCad puts a slash before the name of a label.
local function find_node(netlist, name)
  return netlist.network:find(name) or netlist.network:find("/" .. name)
end

-- The one node outside subcircuits with a name like v_out or Output1.
local function likely_output(netlist)
  local found = {}
  for _, node in ipairs(netlist.network.nodes) do
    local name = node.name:lower()
    local likely = name:find("%f[%w]out%f[%A]") or name:find("%f[%w]output%f[%A]")
    if likely and not node.part.scope.outer then found[#found + 1] = node end
  end
  return not found[2] and found[1] or nil
end

---@param netlist Netlist
---@param name string? nil for the usual names
---@param place Place
---@return Node
function ports.output(netlist, name, place)
  if name then
    return find_node(netlist, name)
      or mistakes.fail(place, "the netlist has no node '%s'; %s", name, listed_nodes(netlist))
  end
  for _, usual in ipairs({ "out", "output", "vout" }) do
    local node = find_node(netlist, usual)
    if node then return node end
  end
  local advice = "no node is called out, output or vout; rename one, or give circuit() an `output`"
  return likely_output(netlist) or mistakes.fail(place, "%s; %s", advice, listed_nodes(netlist))
end

return ports
