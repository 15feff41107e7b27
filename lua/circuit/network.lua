-- Modified nodal analysis. Each node's voltage is an unknown, whose equation is that the currents
-- which leave it sum to 0. An element that fixes a voltage has its current as one more unknown.
local nodes = require("instanter.host").nodes

---@class Node
---@field name string
---@field part Part? the first to name it
---@field voltage Value?
---@field leaving Value? the sum of its currents so far

---@class Network
---@field ground Node
---@field nodes Node[]
---@field gmin Value the siemens across each junction
---@field damped boolean whether what is much faster than a sample must die at once
local Network = {}
Network.__index = Network

---@return Network
function Network.new()
  local ground = { name = "0", voltage = 0.0, differences = {} }
  return setmetatable({ ground = ground, nodes = {}, named = {} }, Network)
end

---@param name string
---@return Node?
function Network:find(name) return self.named[name:lower()] end

---@param name string
---@param part Part
---@return Node
function Network:node(name, part)
  local key = name:lower()
  if not self.named[key] then
    self.named[key] = { name = name, part = part, hidden = part.hidden, differences = {} }
    table.insert(self.nodes, self.named[key])
  end
  return self.named[key]
end

local function unknown(label)
  local residual = wire()
  return nodes.unknown(residual, label, { name = label:lower() }), residual
end

---@param node Node
---@return Value
function Network.voltage(node)
  if not node.voltage then node.voltage, node.residual = unknown("v(" .. node.name .. ")") end
  return node.voltage
end

---v(a) − v(b). Elements between the same nodes share it.
---@param a Node
---@param b Node
---@return Value
function Network:across(a, b)
  if a == b then return 0.0 end
  if b == self.ground then return Network.voltage(a) end
  if a == self.ground then return -Network.voltage(b) end
  if b.differences[a] then return -b.differences[a] end
  a.differences[b] = a.differences[b] or Network.voltage(a) - Network.voltage(b)
  return a.differences[b]
end

---A current from a to b, through an element.
---@param a Node
---@param b Node
---@param current Value
function Network:flow(a, b, current)
  if a == b or current == 0 then return end
  if a ~= self.ground then a.leaving = a.leaving and a.leaving + current or current end
  if b ~= self.ground then b.leaving = b.leaving and b.leaving - current or -current end
end

---The current into an element's first node.
---@param part Part
---@return Signal
function Network.current(part)
  if not part.current and part.holds then
    part.current, part.residual = unknown("i(" .. part.name .. ")")
  end
  part.current = part.current or wire()
  return part.current
end

---The same, for another element that is controlled by it.
---@param name string
---@param user Part
---@return Signal
function Network.sense(name, user)
  local part = user.scope:part(name, user)
  part.sensed = true
  return Network.current(part)
end

---An element of two nodes that sets its current.
---@param part Part
---@param current Value
function Network:carry(part, current)
  self:flow(part.terminals[1], part.terminals[2], current)
  part.carried = current
end

---An element of two nodes that sets its voltage.
---@param part Part
---@param voltage Value
function Network:hold(part, voltage)
  local a, b = part.terminals[1], part.terminals[2]
  self:flow(a, b, Network.current(part))
  part.residual:from(voltage - self:across(a, b))
end

---dx/dt. A reload keeps x, by its name.
---@param x Value
---@param name string
---@return Value
function Network:slope(x, name)
  if type(x) == "number" then return 0.0 end
  return nodes.derivative(x, self.damped, { name = name })
end

-- As in ngspice, a resistance of 0 is a milliohm. So a pot may run to either end.
local LEAST_OHMS = 1e-3

---@param ohms Value
---@return Value
function Network.conductance(ohms)
  if type(ohms) ~= "number" then return 1 / max(ohms, LEAST_OHMS) end
  return 1 / (ohms == 0 and LEAST_OHMS or ohms)
end

---@param a Node
---@param b Node
---@param ohms Value
function Network:resistor(a, b, ohms)
  self:flow(a, b, self:across(a, b) * Network.conductance(ohms))
end

---@param a Node
---@param b Node
---@param farads Value
---@param name string
function Network:capacitor(a, b, farads, name)
  if farads ~= 0 then self:flow(a, b, farads * self:slope(self:across(a, b), name)) end
end

---A node inside a device.
---@param part Part
---@param role string
---@return Node
function Network:inner(part, role)
  local node = self:node(part.name .. "#" .. role, part)
  node.hidden = true
  return node
end

-- Models give a series resistance of microohms only to say that there is none.
local NEGLIGIBLE_OHMS = 1e-4

---The node that lies behind a terminal's series resistance.
---@param terminal Node
---@param ohms Value
---@param part Part
---@param role string
---@return Node
function Network:behind(terminal, ohms, part, role)
  if type(ohms) == "number" and ohms < NEGLIGIBLE_OHMS then return terminal end
  local node = self:inner(part, role)
  self:resistor(terminal, node, ohms)
  return node
end

---Seconds since the start.
---@return Signal
function Network:time()
  if not self.seconds then
    local frames = wire({ name = "time" })
    local elapsed = z1(frames)
    frames:from(elapsed + 1)
    self.seconds = nodes.resting(elapsed / rate, 0, false)
  end
  return self.seconds
end

---Lists a device's current with the operating point.
---@param part Part
---@param symbol string such as "ic"
---@param amperes Value
function Network.show(part, symbol, amperes)
  if not part.hidden then nodes.reading(amperes, ("%s(%s)"):format(symbol, part.name), "A") end
end

return Network
