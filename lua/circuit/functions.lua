-- The operators and functions of expressions, on numbers and signals alike. Newton's method tries
-- voltages that the circuit never reaches, so a signal is kept inside each function's domain.
local arctangent = require("instanter.host").nodes.arctangent

local TINY = 1e-32
local LARGEST_EXPONENT = math.log(1e99) -- as in ngspice

local function is_number(x) return type(x) == "number" end
local function at_least(x, low) return is_number(x) and x or max(x, low) end

local function truth(x) return gt(abs(x), 0) end
local function sign(x) return gt(x, 0) - lt(x, 0) end
local function divide(a, b) return a / (is_number(b) and b or b + TINY) end
local function root(x) return sqrt(at_least(x, 0)) end
local function ln(x) return log(at_least(x, TINY)) end
local function exponential(x) return exp(min(x, LARGEST_EXPONENT)) end
local function cosh(x) return (exponential(x) + exponential(-x)) / 2 end
local function atan(x) return is_number(x) and math.atan(x) or arctangent(x) end
local function asin(x) return 2 * atan(x / (1 + root(1 - x * x))) end
local function step(x) return (1 + sign(x)) / 2 end
local function truncate(x) return sign(x) * floor(abs(x)) end
local function nearest(x) return floor(x + 0.5) end
local function nominal(x) return x end

-- ln(1 + exp(x)). Past ±36 the curve is lost in rounding, and Newton's method need not follow it.
local function softplus(x) return max(x, 0) + log(1 + exp(-min(abs(x), 36))) end

local function magnitude_power(x, y)
  if is_number(y) and y % 2 == 0 then return x ^ y end
  return at_least(abs(x), TINY) ^ y
end

local function signed_power(x, y)
  if is_number(y) and y % 2 == 1 then return x ^ y end
  return sign(x) * magnitude_power(x, y)
end

local function power(x, y) return is_number(y) and y % 1 == 0 and x ^ y or magnitude_power(x, y) end

local function pick(test, a, b)
  if is_number(test) then return test ~= 0 and a or b end
  return choose(abs(test), a, b)
end

-- Straight lines through the points x1, y1, x2, y2...; `goes_on` extends the first and the last.
local function through_points(goes_on, x, ...)
  local points = { ... }
  local y = points[2]
  for k = 1, #points - 3, 2 do
    local share = (x - points[k]) / max(points[k + 2] - points[k], TINY)
    if not goes_on or k > 1 then share = max(share, 0) end
    if not goes_on or k + 5 <= #points then share = min(share, 1) end
    y = y + (points[k + 3] - points[k + 1]) * share
  end
  return y
end

---Each row is the fewest operands, the function, and the most if that differs.
---@type table<string, { [1]: integer, [2]: function, [3]: number? }>
local functions = {
  ["+"] = { 2, function(a, b) return a + b end },
  ["-"] = { 2, function(a, b) return a - b end },
  ["*"] = { 2, function(a, b) return a * b end },
  ["/"] = { 2, divide },
  ["%"] = { 2, function(a, b) return a - b * truncate(divide(a, b)) end },
  ["^"] = { 2, power },
  ["<"] = { 2, lt },
  [">"] = { 2, gt },
  ["<="] = { 2, function(a, b) return 1 - gt(a, b) end },
  [">="] = { 2, function(a, b) return 1 - lt(a, b) end },
  ["=="] = { 2, function(a, b) return 1 - truth(a - b) end },
  ["!="] = { 2, function(a, b) return truth(a - b) end },
  ["&"] = { 2, function(a, b) return truth(a) * truth(b) end },
  ["|"] = { 2, function(a, b) return max(truth(a), truth(b)) end },
  ["!"] = { 1, function(x) return 1 - truth(x) end },
  ["if"] = { 3, pick },
  negate = { 1, function(x) return -x end },

  sqrt = { 1, root },
  sqr = { 1, function(x) return x * x end },
  hypot = { 2, function(x, y) return sqrt(x * x + y * y) end },
  pow = { 2, power },
  pwr = { 2, magnitude_power },
  pwrs = { 2, signed_power },
  exp = { 1, exponential },
  ln = { 1, ln },
  log10 = { 1, function(x) return ln(x) / math.log(10) end },
  ["ln(1 + exp)"] = { 1, softplus },

  sin = { 1, sin },
  cos = { 1, cos },
  tan = { 1, tan },
  asin = { 1, asin },
  acos = { 1, function(x) return math.pi / 2 - asin(x) end },
  atan = { 1, atan },
  atan2 = { 2, function(y, x) return 2 * atan(divide(y, sqrt(x * x + y * y) + x)) end },
  sinh = { 1, function(x) return sinh(clip(x, -LARGEST_EXPONENT, LARGEST_EXPONENT)) end },
  cosh = { 1, cosh },
  tanh = { 1, tanh },
  asinh = { 1, asinh },
  acosh = { 1, function(x) return ln(x + root(x * x - 1)) end },
  atanh = { 1, function(x) return ln(divide(1 + x, 1 - x)) / 2 end },

  abs = { 1, abs },
  sgn = { 1, sign },
  min = { 2, min },
  max = { 2, max },
  limit = { 3, function(x, a, b) return clip(x, min(a, b), max(a, b)) end },
  u = { 1, step },
  u2 = { 1, function(x) return clip(x, 0, 1) end },
  uramp = { 1, function(x) return max(x, 0) end },
  buf = { 1, function(x) return gt(x, 0.5) end },
  inv = { 1, function(x) return 1 - gt(x, 0.5) end },
  floor = { 1, floor },
  ceil = { 1, function(x) return -floor(-x) end },
  int = { 1, truncate },
  nint = { 1, nearest },
  table = { 3, function(...) return through_points(false, ...) end, math.huge },
  pwl = { 5, function(...) return through_points(true, ...) end, math.huge },

  -- A part with a tolerance has its nominal value.
  gauss = { 2, nominal, 3 },
}

local SYNONYMS = {
  log = "ln", arctan = "atan", arcsin = "asin", arccos = "acos", sign = "sgn", stp = "u",
  step = "u", round = "nint", ternary_fcn = "if", tbl = "table", agauss = "gauss", unif = "gauss",
  aunif = "gauss", mc = "gauss",
}
for synonym, name in pairs(SYNONYMS) do functions[synonym] = functions[name] end

return functions
