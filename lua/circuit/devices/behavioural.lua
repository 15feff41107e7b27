-- B a b V=formula, or I=formula, or LTspice's R=formula. Laplace= filters the result.
local laplace = require "instanter.circuit.devices.laplace"

---@param part Part
return function(part)
  local a, b = part:nodes(2)
  local kind = (part:skip():take("[vir] *=") or part:expected("V= or I=")):sub(1, 1)
  local formula = part:later(part:formula(), kind ~= "r")
  local filter = part:skip():take("laplace *=") and part:formula()
  local options = part:options({ m = 1, rpar = 0 })
  part.holds = kind == "v" and "voltage" or nil
  return function(network)
    local value, o = formula(), options()
    if filter then value = laplace(part, network, filter, value) end
    if kind == "v" then return network:hold(part, value) end
    if kind == "r" then value = network:across(a, b) * network.conductance(value) end
    if o.rpar ~= 0 then network:resistor(a, b, o.rpar) end
    network:carry(part, o.m ~= 1 and o.m * value or value)
    network.show(part, "i", part.carried)
  end
end
