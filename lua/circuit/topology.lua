-- Finds what leaves a circuit with no solution, while the elements at fault still have names.
local mistakes = require "instanter.circuit.mistakes"

local topology = {}

local function root_of(parents, node)
  while parents[node] do
    parents[node] = parents[parents[node]] or parents[node]
    node = parents[node]
  end
  return node
end

---@return boolean joined false if they were one already
local function join(parents, a, b)
  a, b = root_of(parents, a), root_of(parents, b)
  if a ~= b then parents[a] = b end
  return a ~= b
end

-- The sources on the way from one node to another, in a forest of them.
local function path_between(sources, from, to, came_by)
  if from == to then return {} end
  for _, source in ipairs(sources[from] or {}) do
    local a, b = source.terminals[1], source.terminals[2]
    local path = source ~= came_by and path_between(sources, a == from and b or a, to, source)
    if path then
      path[#path + 1] = source
      return path
    end
  end
end

-- As in an ideal transformer, a loop may have a solution if it both senses and is controlled.
local function is_steered(loop)
  local sensed, controlled = false, false
  for _, part in ipairs(loop) do
    sensed, controlled = sensed or part.sensed, controlled or not part.source
  end
  return sensed and controlled
end

local function refuse_loop(part, others)
  if is_steered({ part, table.unpack(others) }) then return end
  if #others == 0 then
    part:fail("both ends of this voltage source are on node %s", part.terminals[1].name)
  end
  local names = mistakes.list(others)
  part:fail("this makes a loop of voltage sources with %s, which has no solution", names)
end

---@param netlist Netlist whose parts have added their equations
function topology.refuse_source_loops(netlist)
  local parents, sources = {}, {}
  for _, part in ipairs(netlist.parts) do
    local a, b = part.terminals[1], part.terminals[2]
    if part.holds == "voltage" and join(parents, a, b) then
      for _, node in ipairs({ a, b }) do
        sources[node] = sources[node] or {}
        table.insert(sources[node], part)
      end
    elseif part.holds == "voltage" then
      refuse_loop(part, path_between(sources, a, b))
    end
  end
end

-- How many of an element's first terminals carry current between them, where not all do.
local CONDUCTING = { e = 2, g = 2, s = 2, i = 0, x = 0 }

---Warns of each group of nodes with no path to ground.
---@param netlist Netlist
---@return Node[] adrift one node of each
function topology.islands(netlist)
  local parents, ground = {}, netlist.network.ground
  for _, part in ipairs(netlist.parts) do
    for index = 2, CONDUCTING[part.letter] or #part.terminals do
      join(parents, part.terminals[1], part.terminals[index])
    end
  end
  local islands, adrift = {}, {}
  for _, part in ipairs(netlist.parts) do
    for _, node in ipairs(part.stamp and part.terminals or {}) do
      local root = root_of(parents, node)
      if root ~= root_of(parents, ground) then
        if not islands[root] then adrift[#adrift + 1], islands[root] = node, {} end
        local island = islands[root]
        if island[#island] ~= part then island[#island + 1] = part end
      end
    end
  end
  for _, node in ipairs(adrift) do
    local island = islands[root_of(parents, node)]
    mistakes.warn(
      island[1].place,
      "%s: node %s has no path to ground or to the rest of the circuit",
      mistakes.list(island),
      node.name
    )
  end
  return adrift
end

return topology
