-- Parses an expression into a tree, by precedence climbing. It stops at the first thing that cannot
-- go on with it, so `a = 2 * b  c = 3` needs no brackets.
local limits = require "instanter.circuit.limits"
local number = require "instanter.circuit.text.number"

---A number, a name, a probe such as v(a, b), or a call; an operator is a call of its sign.
---@class Tree
---@field number number?
---@field name string?
---@field probe "v"|"i"|nil with `names`
---@field names string[]?
---@field call string? with the operands as items

-- Longer signs first. All group to the left, as in ngspice, where 2**3**2 is 64.
local OPERATORS = {
  { "**", 8, "^" }, { "||", 2, "|" }, { "&&", 3, "&" }, { "==", 4 }, { "!=", 4 }, { "<>", 4, "!=" },
  { "<=", 5 }, { ">=", 5 }, { "|", 2 }, { "&", 3 }, { "<", 5 }, { ">", 5 }, { "+", 6 }, { "-", 6 },
  { "*", 7 }, { "/", 7 }, { "%", 7 }, { "^", 8 },
}
local CONDITIONAL, POWER = 1, 8
local CLOSERS = { ["("] = ")", ["{"] = "}", ["'"] = "'" }

local climb

local function expect(fields, sign)
  if not fields:take("%" .. sign) then fields:expected("'" .. sign .. "'") end
end

local function probe(fields, letter)
  local names = { fields:word("a name"):lower() }
  if letter == "v" and not fields:sees("%)") then names[2] = fields:word("a node"):lower() end
  expect(fields, ")")
  return { probe = letter, names = names }
end

local function call(fields, name, depth)
  local tree = { call = name }
  if fields:take("%)") then return tree end
  repeat
    tree[#tree + 1] = climb(fields, CONDITIONAL, depth)
  until not fields:take(",")
  expect(fields, ")")
  return tree
end

local function operand(fields, depth)
  local sign = fields:take("[-+!~]")
  if sign then
    local tree = climb(fields, POWER, depth)
    return sign == "+" and tree or { call = sign == "-" and "negate" or "!", tree }
  end
  local opener = fields:take("[({']")
  if opener then
    local tree = climb(fields, CONDITIONAL, depth)
    expect(fields, CLOSERS[opener])
    return tree
  end
  local value, after = number(fields.text, fields.at)
  if value then
    fields.at = after
    return { number = value }
  end
  local name = fields:take("[%a_\x80-\xff][%w_.\x80-\xff]*") or fields:expected("a value")
  if not fields:take("%(") then return { name = name } end
  return (name == "v" or name == "i") and probe(fields, name) or call(fields, name, depth)
end

local function operator(fields, weakest)
  if not fields:sees("[-+*/%%^|&=!<>]") then return nil end
  for _, row in ipairs(OPERATORS) do
    local sign, strength = row[1], row[2]
    if fields.text:sub(fields.at, fields.at + #sign - 1) == sign then
      if strength < weakest then return nil end
      fields.at = fields.at + #sign
      return row[3] or sign, strength
    end
  end
end

function climb(fields, weakest, depth)
  if depth > limits.expression_depth then
    fields:fail("the expression is past the limit of %d levels", limits.expression_depth)
  end
  local tree = operand(fields, depth + 1)
  while true do
    local sign, strength = operator(fields, weakest)
    if not sign then break end
    tree = { call = sign, tree, climb(fields, strength + 1, depth + 1) }
  end
  if weakest > CONDITIONAL or not fields:take("%?") then return tree end
  local chosen = climb(fields, CONDITIONAL, depth + 1)
  expect(fields, ":")
  return { call = "if", tree, chosen, climb(fields, CONDITIONAL, depth + 1) }
end

---@param fields Fields
---@param alone boolean? to read one operand, such as {a + b}, and no operator after it
---@return Tree
return function(fields, alone)
  local start = fields.at
  local tree = alone and operand(fields, 1) or climb(fields, CONDITIONAL, 1)
  if fields.at - start > limits.expression_length then
    fields:fail("the expression is past the limit of %d characters", limits.expression_length)
  end
  return tree
end
