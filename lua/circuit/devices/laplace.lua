-- LAPLACE: a ratio of polynomials in s, built as a chain of integrators. Node k holds s^k·w, where
-- the denominator times w is the input, so the numerator is a sum over the nodes.
local evaluate = require "instanter.circuit.evaluate"
local limits = require "instanter.circuit.limits"

-- A polynomial is a list of coefficients, from the constant on. A ratio is two of those.
local function sum(a, b, sign)
  local c = {}
  for k = 1, math.max(#a, #b) do c[k] = (a[k] or 0) + sign * (b[k] or 0) end
  return c
end

local function product(part, a, b)
  if #a + #b - 2 > limits.laplace_order then
    part:fail("LAPLACE is past the limit of order %d", limits.laplace_order)
  end
  local c = {}
  for i = 1, #a do
    for k = 1, #b do c[i + k - 1] = (c[i + k - 1] or 0) + a[i] * b[k] end
  end
  return c
end

local function has_s(tree)
  for _, operand in ipairs(tree) do
    if has_s(operand) then return true end
  end
  return tree.name == "s"
end

local function ratio_of(part, tree)
  if not has_s(tree) then
    return { evaluate.value(tree, { scope = part.scope, place = part.place }) }, { 1 }
  end
  if tree.name then return { 0, 1 }, { 1 } end
  local function times(a, b) return product(part, a, b) end
  local call, a, b = tree.call, ratio_of(part, tree[1])
  if call == "negate" then return sum({}, a, -1), b end
  local c, d = ratio_of(part, tree[2] or { number = 0 })
  if call == "*" then return times(a, c), times(b, d) end
  if call == "/" then return times(a, d), times(b, c) end
  if call == "+" or call == "-" then
    return sum(times(a, d), times(c, b), call == "+" and 1 or -1), times(b, d)
  end
  local power = (call == "^" or call == "pow") and not has_s(tree[2]) and c[1]
  if type(power) ~= "number" or power % 1 ~= 0 or math.abs(power) > limits.laplace_order then
    part:fail("LAPLACE is modelled only as a ratio of polynomials in s")
  end
  if power < 0 then a, b = b, a end
  c, d = { 1 }, { 1 }
  for _ = 1, math.abs(power) do c, d = times(c, a), times(d, b) end
  return c, d
end

-- Each node is scaled to an audio frequency, so that all hold volts of a like size.
local RADIANS = 1e4

---@param part Part
---@param network Network
---@param tree Tree of the transfer function
---@param x Value
---@return Value
return function(part, network, tree, x)
  local above, below = ratio_of(part, tree)
  local ground, y, balance, before = network.ground, 0, -x, nil
  for k = 1, math.max(#above, #below) do
    local node = network:inner(part, "s" .. k)
    local v = network.voltage(node)
    if before then
      local slope = network:slope(network.voltage(before), part.key .. "#s" .. k)
      network:flow(before, ground, slope / RADIANS - v)
    end
    y = y + (above[k] or 0) * RADIANS ^ (k - 1) * v
    balance = balance + (below[k] or 0) * RADIANS ^ (k - 1) * v
    before = node
  end
  network:flow(before, ground, balance)
  return y
end
