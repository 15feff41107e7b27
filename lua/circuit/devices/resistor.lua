-- R a b ohms: i = v / R.
local passive = require "instanter.circuit.devices.passive"

---@param part Part
return function(part)
  local a, b = part:nodes(2)
  local read = passive(part, {})
  return function(network)
    local ohms, o = read()
    network:carry(part, network:across(a, b) * (o.m * network.conductance(ohms)))
  end
end
