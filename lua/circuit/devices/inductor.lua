-- L a b henries: v = L di/dt, and M di/dt for each inductor that a K couples it to. With Flux=, the
-- flux is a formula, in which x is the current.
local passive = require "instanter.circuit.devices.passive"

local PARASITES = { "rser", "rpar", "cpar" }

local function reader(part)
  local own = {}
  for _, name in ipairs(PARASITES) do own[name] = 0 end
  if not part:skip():take("flux *=") then return passive(part, own) end
  part.flux, part.nonlinear, own.m = part:later(part:formula(), true), true, 1
  local options = part:options(own)
  return function() return 0, options() end
end

---@param part Part
return function(part)
  local a, b = part:nodes(2)
  local read, winding = reader(part), nil
  part.holds = "soft voltage"

  ---Its inductance and di/dt, which its couplings share.
  function part.winding(network)
    if not winding then
      local henries, o = read()
      local slope = not part.flux and network:slope(network.current(part), part.key) or 0
      winding = { henries = henries / o.m, slope = slope, options = o }
    end
    return winding
  end

  return function(network)
    local own, current = part.winding(network), network.current(part)
    local voltage, o = own.henries * own.slope, own.options
    if part.flux then voltage = network:slope(part.flux(false, { x = current }), part.key) end
    for _, coupling in ipairs(part.couplings or {}) do
      local other = coupling.to.winding(network)
      voltage = voltage + coupling.k() * sqrt(own.henries * other.henries) * other.slope
    end
    network:hold(part, o.rser ~= 0 and voltage + o.rser / o.m * current or voltage)
    if o.rpar ~= 0 then network:resistor(a, b, o.rpar / o.m) end
    network:capacitor(a, b, o.cpar * o.m, part.key .. "#cpar")
    network.show(part, "i", current)
  end
end
