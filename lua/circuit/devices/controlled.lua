-- E and G follow voltages, and H and F currents. E and H give a voltage, and G and F a current. It
-- is a gain, a polynomial, a formula, a table or a transfer function.
local functions = require "instanter.circuit.functions"
local laplace = require "instanter.circuit.devices.laplace"

local MOST_CONTROLS = 64

local function read_control(part)
  local network = part.scope.netlist.network
  if part.letter == "f" or part.letter == "h" then
    local name = part:word("a source")
    return function() return network.sense(name, part) end
  end
  local a, b = part:nodes(2)
  return function() return network:across(a, b) end
end

-- SPICE's order of terms is 1, a, b, aa, ab, bb, aaa...; a term is a list of its factors.
local function next_term(term, count)
  local last = #term
  while term[last] == count do last = last - 1 end
  local factor = last > 0 and term[last] + 1 or 1
  for index = math.max(last, 1), last > 0 and #term or #term + 1 do term[index] = factor end
end

local function polynomial(controls, coefficients)
  local x, term, sum = {}, {}, nil
  for index, control in ipairs(controls) do x[index] = control() end
  if #coefficients == 1 and #x == 1 then return coefficients[1]() * x[1] end
  for _, coefficient in ipairs(coefficients) do
    local product = coefficient()
    if product ~= 0 then
      for _, factor in ipairs(term) do product = product * x[factor] end
      sum = sum and sum + product or product
    end
    next_term(term, #x)
  end
  return sum or 0.0
end

local function read_table(part, x)
  part:take("=")
  local points = part:values()
  if #points < 2 or #points % 2 == 1 then part:expected("a pair of values") end
  part.nonlinear = true
  return function()
    local values = {}
    for index, point in ipairs(points) do values[index] = point() end
    return functions.table[2](x(), table.unpack(values))
  end
end

local function read_laplace(part, x)
  part:take("=")
  local tree = part:formula()
  return function() return laplace(part, part.scope.netlist.network, tree, x()) end
end

local function read_polynomial(part)
  local count = 1
  if part:take("poly *%(") or part:take("poly ") then
    count = tonumber(part:take("%d+")) or part:expected("the number of controls")
    if count < 1 or count > MOST_CONTROLS then
      part:fail("POLY takes 1 to %d controls", MOST_CONTROLS)
    end
  end
  local controls = {}
  for index = 1, count do controls[index] = read_control(part) end
  if part:keyword("table") then return read_table(part, controls[1]) end
  if part:keyword("laplace") then return read_laplace(part, controls[1]) end
  local coefficients = part:values()
  if #coefficients == 0 then part:expected("a gain") end
  part.nonlinear = part.nonlinear or #coefficients > count + 1
  return function() return polynomial(controls, coefficients) end
end

local function read_law(part)
  part:skip()
  if part:take("value *=") or part:take("vol *=") or part:take("cur *=")
    or part:sees("value *{") and part:take("value") then
    return part:later(part:formula(), true)
  end
  if part:sees("table *[={]") then
    part:take("table *=?")
    return read_table(part, part:later(part:field(), true))
  end
  if part:sees("laplace *[={]") then
    part:take("laplace *=?")
    return read_laplace(part, part:later(part:field(), true))
  end
  if part:sees("freq *[={]") then part:fail("FREQ is not modelled") end
  part:take("[vc]c[vc]s ")
  return read_polynomial(part)
end

---@param part Part
return function(part)
  part:nodes(2)
  local law, options = read_law(part), part:options({ m = 1 })
  if part.letter == "e" or part.letter == "h" then
    part.holds = "voltage"
    return function(network) network:hold(part, law()) end
  end
  return function(network)
    local copies = options().m
    network:carry(part, copies ~= 1 and copies * law() or law())
    network.show(part, "i", part.carried)
  end
end
