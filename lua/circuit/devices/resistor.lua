-- R a b ohms: i = v / R.
local passive = require "instanter.circuit.devices.passive"

---@param part Part
return function(part)
  local a, b = part:nodes(2)
  local read, written = passive(part, {})
  return function(network)
    local ohms, o = read()
    -- One that moves keeps the sign that it has in the netlist.
    local negative = type(ohms) ~= "number" and not part.nonlinear and written and written(true) < 0
    local siemens = negative and -network.conductance(-ohms) or network.conductance(ohms)
    network:carry(part, network:across(a, b) * (o.m ~= 1 and o.m * siemens or siemens))
  end
end
