-- Gives an expression its value: a number where it can, and else a signal.
local functions = require "instanter.circuit.functions"
local limits = require "instanter.circuit.limits"
local mistakes = require "instanter.circuit.mistakes"

---@alias Value number|Signal

---@class Context
---@field scope Scope
---@field place Place
---@field plain boolean? to leave out the signals of `set`, and so give a number
---@field part Part? whose value this is; only then may it look at the circuit
---@field behavioural boolean? whether it is the formula of a source
---@field locals table<string, Value>? the arguments of a .func

local evaluate = {}

local CONSTANTS = { pi = math.pi, e = math.exp(1) }

-- In the formula of a source, ngspice takes x^y for |x|^y, and lets `pwr` keep the sign.
local NGSPICE_POWERS = { ["^"] = "pwr", pow = "pwr", pwr = "pwrs" }

local value_of

local function network_of(context, what)
  if context.plain or not context.part then
    mistakes.fail(context.place, "%s has no value here, only in an element's formula", what)
  end
  return context.scope.netlist.network
end

local function named(name, context)
  local scope = context.scope
  local value = context.locals and context.locals[name]
    or scope:param(name, context.plain)
    or CONSTANTS[name]
  if value then return value end
  if name == "temper" or name == "temp" then return scope.netlist:option("temp", context.plain) end
  if name == "time" then return context.plain and 0.0 or network_of(context, "time"):time() end
  mistakes.fail(context.place, "'%s' is neither a number nor a .param", name)
end

local function probed(tree, context)
  local network, scope = network_of(context, tree.probe .. "()"), context.scope
  if tree.probe == "i" then return network.sense(tree.names[1], context.part) end
  local a, b = tree.names[1], tree.names[2] or "0"
  return network:across(scope:known_node(a, context.part), scope:known_node(b, context.part))
end

local function is_exp(tree) return tree.call == "exp" and #tree == 1 end

-- The x of ln(1 + exp(x)), which is how valves are modelled, and would overflow as it is written.
local function softened(tree)
  local sum = (tree.call == "ln" or tree.call == "log") and #tree == 1 and tree[1]
  if not sum or sum.call ~= "+" then return nil end
  if sum[1].number == 1 and is_exp(sum[2]) then return sum[2][1] end
  if sum[2].number == 1 and is_exp(sum[1]) then return sum[1][1] end
end

local function check_count(tree, context, fewest, most)
  if #tree >= fewest and #tree <= most then return end
  mistakes.fail(context.place, "%s() takes %d values, not %d", tree.call, fewest, #tree)
end

local function call_defined(func, tree, operands, context)
  check_count(tree, context, #func.arguments, #func.arguments)
  local inner = setmetatable({ locals = {}, place = func.place }, { __index = context })
  for index, name in ipairs(func.arguments) do inner.locals[name] = operands[index] end
  return evaluate.value(func.tree, inner)
end

local function call_built_in(tree, operands, context)
  local name = tree.call
  if name == "ddt" then
    check_count(tree, context, 1, 1)
    return network_of(context, "ddt()"):slope(operands[1], context.part.key .. "#ddt")
  end
  if context.behavioural and not context.scope.netlist.signed_powers then
    local y = operands[2]
    if NGSPICE_POWERS[name] == "pwr" and type(y) == "number" and y % 2 == 1 and y ~= 1 then
      mistakes.warn(
        context.place,
        "as in ngspice, x^%g is |x|^%g; pwr(x, %g) keeps the sign",
        y,
        y,
        y
      )
    end
    name = NGSPICE_POWERS[name] or name
  end
  local row = functions[name] or mistakes.fail(context.place, "there is no function '%s'", name)
  check_count(tree, context, row[1], row[3] or row[1])
  return row[2](table.unpack(operands))
end

local function called(tree, context)
  local func = context.scope:find("funcs", tree.call)
  local x = not func and softened(tree)
  if x then return functions["ln(1 + exp)"][2](value_of(x, context)) end
  local operands = {}
  for index, operand in ipairs(tree) do
    operands[index] = value_of(operand, context)
    -- The side that a number rules out need have no value.
    if index == 1 and tree.call == "if" and #tree == 3 and type(operands[1]) == "number" then
      return value_of(tree[operands[1] ~= 0 and 2 or 3], context)
    end
  end
  if func then return call_defined(func, tree, operands, context) end
  return call_built_in(tree, operands, context)
end

function value_of(tree, context)
  local netlist = context.scope.netlist
  netlist.operations = netlist.operations + 1
  if netlist.operations > limits.operations then
    mistakes.fail(
      context.place,
      "expressions are past the limit of %d operations",
      limits.operations
    )
  end
  local value = tree.number
    or tree.name and named(tree.name, context)
    or tree.probe and probed(tree, context)
    or called(tree, context)
  if type(value) == "number" and value - value ~= 0 then
    mistakes.fail(context.place, "the value is not finite")
  end
  return value
end

---@param tree Tree
---@param context Context
---@return Value
function evaluate.value(tree, context)
  local netlist = context.scope.netlist
  if netlist.depth == limits.expression_depth then
    mistakes.fail(
      context.place,
      "params and functions are past the limit of %d levels; does one use itself?",
      limits.expression_depth
    )
  end
  netlist.depth = netlist.depth + 1
  local value = value_of(tree, context)
  netlist.depth = netlist.depth - 1
  return value
end

local STEADY, LINEAR, NONLINEAR = 0, 1, 2
local KEEPS_DEGREE = { ["+"] = true, ["-"] = true, negate = true, ddt = true }

---How an expression depends on the circuit: 0 not at all, 1 linearly, 2 in some other way.
---@param tree Tree
---@param scope Scope
---@return 0|1|2
function evaluate.degree(tree, scope)
  if not tree.call then return tree.probe and LINEAR or STEADY end
  local degrees, highest = {}, STEADY
  for index, operand in ipairs(tree) do
    degrees[index] = evaluate.degree(operand, scope)
    highest = math.max(highest, degrees[index])
  end
  local func = scope:find("funcs", tree.call)
  if func and not func.degree then
    func.degree = STEADY -- in case it calls itself
    func.degree = evaluate.degree(func.tree, scope)
  end
  if func then return highest + func.degree == STEADY and STEADY or NONLINEAR end
  if tree.call == "*" then return math.min(degrees[1] + degrees[2], NONLINEAR) end
  if KEEPS_DEGREE[tree.call] or tree.call == "/" and degrees[2] == STEADY then return highest end
  return highest == STEADY and STEADY or NONLINEAR
end

return evaluate
