-- C a b farads: i = C dv/dt. With Q=, the charge is a formula, in which x is the voltage.
local passive = require "instanter.circuit.devices.passive"

local function by_charge(part, a, b)
  local charge = part:later(part:formula(), true)
  part:options({})
  part.nonlinear = true
  return function(network)
    network:carry(part, network:slope(charge(false, { x = network:across(a, b) }), part.key))
  end
end

---@param part Part
return function(part)
  local a, b = part:nodes(2)
  if part:skip():take("q *=") then return by_charge(part, a, b) end
  local read = passive(part, { rser = 0, rpar = 0, cpar = 0 })
  return function(network)
    local farads, o = read()
    if o.rpar ~= 0 then network:resistor(a, b, o.rpar / o.m) end
    network:capacitor(a, b, o.cpar * o.m, part.key .. "#cpar")
    local plate = network:behind(a, o.rser / o.m, part, "plate")
    part.carried = farads == 0 and 0
      or farads * o.m * network:slope(network:across(plate, b), part.key)
    network:flow(plate, b, part.carried)
  end
end
