-- An element's line, as its device reads it: nodes, values, a model and options. A value is read as
-- a function, since it may look at nodes that later lines bring.
local Fields = require "instanter.circuit.text.fields"
local evaluate = require "instanter.circuit.evaluate"

---@alias Later fun(plain: boolean?, locals: table<string, Value>?): Value

---@class Part: Fields
---@field scope Scope
---@field key string its whole name, in lower case
---@field terminals Node[]
---@field hidden boolean whether it is inside a maker's model, and so left out of listings
---@field built_in boolean?
---@field nonlinear boolean?
---@field holds "voltage"|"soft voltage"|nil across it; a soft one depends on its own current
---@field inside Part[]? of an X
---@field link fun()? finds the elements that it names, once all are read
---@field stamp fun(network: Network)? adds its equations
local Part = setmetatable({}, Fields)
Part.__index = Part

---@param statement Statement
---@param scope Scope
---@return Part
function Part.new(statement, scope)
  local part = setmetatable(Fields.of(statement), Part)
  part.own_name, part.name = part.name, scope.prefix .. part.name
  part.key, part.scope, part.terminals = part.name:lower(), scope, {}
  part.built_in = statement.place.built_in
  part.hidden = scope.outer and (statement.included or part.built_in)
  if part.built_in then part.place = scope.caller.place end
  return part
end

---@param count integer
---@return Node ...
function Part:nodes(count)
  if count == 0 then return end
  if self:sees_option() then self:expected("a node") end
  local node = self.scope:node(self:word("a node"), self)
  table.insert(self.terminals, node)
  return node, self:nodes(count - 1)
end

---@param tree Tree
---@param behavioural boolean? whether it is the formula of a source
---@return Later
function Part:later(tree, behavioural)
  local degree = evaluate.degree(tree, self.scope)
  self.nonlinear = self.nonlinear or degree > (behavioural and 1 or 0)
  return function(plain, locals)
    return evaluate.value(tree, {
      scope = self.scope, place = self.place, part = self, plain = plain, locals = locals,
      behavioural = behavioural or degree > 0,
    })
  end
end

---@return boolean
function Part:sees_value()
  if self:sees_number() or self:sees("[-+]?[{']") then return true end
  local name = not self:sees_option() and self:sees("[-+]?([%a_][%w_]*)")
  return name and self.scope:find(self:sees("[-+]?[%w_]+%(") and "funcs" or "params", name) ~= nil
end

---@param what string
---@return Later
function Part:value(what)
  if not self:sees_value() then self:expected(what) end
  return self:later(self:field())
end

---As many values as follow.
---@return Later[]
function Part:values()
  local values = {}
  while self:sees_value() do values[#values + 1] = self:later(self:field()) end
  return values
end

---Lets `set` replace a value, by the element's name.
---@param written Later
---@return Later
function Part:settable(written)
  local settings = self.scope.netlist.settings
  settings:offer(self)
  return function(plain) return settings:value(self, written, plain) end
end

---@param name string
---@return Model?
function Part:find_model(name)
  name = name:lower()
  return self.scope:find("models", name) or self.scope.netlist:built_in("models", name)
end

---@param directive string
---@param name string
function Part:undefined(directive, name)
  self:fail("there is no %s '%s'; `instanter nodes circuit` lists those built in", directive, name)
end

---Whether a node that may be left out comes before the model.
---@return boolean
function Part:sees_extra_node()
  local words = self:words_ahead()
  return words[2] ~= nil and (self:find_model(words[2]) ~= nil or not self:find_model(words[1]))
end

---@param ... string the kinds that suit
---@return Model
function Part:model(...)
  local name = self:word("a model")
  local model = self:find_model(name) or self:undefined(".model", name)
  if model.base then model:trees() end
  for _, kind in ipairs({ ... }) do
    if model.kind == kind then return model end
  end
  self:fail("'%s' is a model of kind %s, but this needs %s", name, (model.kind or "none"):upper(),
    table.concat({ ... }, " or "):upper())
end

-- Hints for a simulator's first guess, noise, and what a part is rated for.
local FLAGS = { off = true, on = true, noiseless = true }
local PASSED_OVER = {
  ic = true, noisy = true, tol = true, pwr = true, v = true, irms = true, ipk = true, mfg = true,
  pn = true, type = true, tripdv = true, tripdt = true,
}

local function read_option(part, defaults, given)
  if FLAGS[part:sees("%a+%f[^%w_]")] and not part:sees_option() then
    given[part:take("%a+")] = function() return 1 end
    return
  end
  if not part:sees_option() then part:finish() end
  local name = part:word("an option"):lower()
  part:take("=")
  if defaults[name] ~= nil then
    given[name] = part:later(part:field())
    if name == "tc" then given.tc1, given.tc2 = given.tc, part:values()[1] end
    return
  end
  local text = part:take("%b{}") or part:word("a value")
  part:values()
  if not PASSED_OVER[name] and tonumber(text) ~= 0 then
    part:warn("%s is not modelled", name:upper())
  end
end

---Reads `name=value` to the end of the line.
---@param defaults table<string, number|false>
---@param given table<string, Later>? what came before them with no name
---@return fun(): table<string, Value|false>
function Part:options(defaults, given)
  given = given or {}
  while not self:ended() do read_option(self, defaults, given) end
  return function()
    local values = {}
    for name, default in pairs(defaults) do
      values[name] = given[name] and given[name]() or default
    end
    return values
  end
end

return Part
