-- The names of one instance of a subcircuit. What it does not define it takes from its caller.
local evaluate = require "instanter.circuit.evaluate"
local mistakes = require "instanter.circuit.mistakes"

---@class Scope
---@field netlist Netlist
---@field outer Scope?
---@field caller Part?
---@field prefix string of the names inside it, such as "X1.X2."
---@field depth integer
---@field parts Part[]
---@field pins table<string, Node>
---@field params table<string, Assignment|{ scope: Scope }>
---@field funcs table<string, { arguments: string[], tree: Tree, place: Place }>
---@field models table<string, Model>
---@field subcircuits table<string, Subcircuit>
local Scope = {}
Scope.__index = Scope

---@param netlist Netlist
---@param subcircuit Subcircuit
---@param outer Scope?
---@param caller Part? the X
---@return Scope
function Scope.new(netlist, subcircuit, outer, caller)
  return setmetatable({
    netlist = netlist, outer = outer, caller = caller, subcircuits = subcircuit.subcircuits,
    prefix = caller and caller.name .. "." or "", depth = outer and outer.depth + 1 or 0,
    parts = {}, pins = {}, params = {}, funcs = {}, models = {},
  }, Scope)
end

---@param kind "params"|"funcs"|"models"|"subcircuits"
---@param name string in lower case
---@return any
function Scope:find(kind, name)
  return self[kind][name] or self.outer and self.outer:find(kind, name)
end

---Defines a param. Its expression waits until it is needed, so their order does not matter.
---@param assignment Assignment
---@param scope Scope in which the expression is read
function Scope:define(assignment, scope)
  local name, key = self.prefix .. assignment.name, assignment.name:lower()
  local earlier = self.params[key]
  if earlier and earlier.scope ~= self and scope == self then return end -- the caller's stands
  self.params[key] = {
    name = name, tree = assignment.tree, place = assignment.place, scope = scope, values = {},
  }
  -- Those of the netlist itself are knobs. An `.if` may need the value at once.
  self.params[key].knob = not self.outer and {} or nil
  self.netlist.settings:offer(self.params[key])
end

---@param name string in lower case
---@param plain boolean?
---@return Value?
function Scope:param(name, plain)
  local param, outer = self.params[name], self.outer
  -- In `r={r}` inside a subcircuit, the second is the caller's.
  if not param or param.busy and outer and outer:find("params", name) then
    return outer and outer:param(name, plain)
  end
  if param.busy then mistakes.fail(param.place, "'%s' is defined by itself", param.name) end
  local function written(as_number)
    param.busy = true
    local value =
      evaluate.value(param.tree, { scope = param.scope, place = param.place, plain = as_number })
    param.busy = false
    return value
  end
  local kind = plain and "plain" or "live"
  param.values[kind] = param.values[kind] or self.netlist.settings:value(param, written, plain)
  return param.values[kind]
end

local function node_name(scope, name)
  local key = name:lower()
  local global = scope.netlist.globals[key] or key:find("^%$g_")
  return global and name or scope.prefix .. name
end

local function pin_or_ground(scope, name)
  local key = name:lower()
  local pin = key ~= "0" and scope.pins[key]
  return pin or (key == "0" or key == "gnd") and scope.netlist.network.ground
end

---The node that an element here calls `name`.
---@param name string
---@param part Part
---@return Node
function Scope:node(name, part)
  return pin_or_ground(self, name) or self.netlist.network:node(node_name(self, name), part)
end

---The same, if some element has named it.
---@param name string
---@return Node?
function Scope:find_node(name)
  return pin_or_ground(self, name) or self.netlist.network:find(node_name(self, name))
end

---The same, for one that some element must have named.
---@param name string
---@param user Part
---@return Node
function Scope:known_node(name, user)
  return self:find_node(name) or user:fail("there is no node '%s'", name)
end

---@param name string
---@param user Part
---@return Part
function Scope:part(name, user)
  return self.netlist.named[(self.prefix .. name):lower()]
    or self.outer and self.outer:part(name, user)
    or user:fail("there is no element '%s'", name)
end

return Scope
