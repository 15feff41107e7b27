-- V and I: a steady value or a waveform, unless the input or `set` takes its place.
local waveforms = require "instanter.circuit.devices.waveforms"

-- For analyses of noise, distortion and ports.
local PASSED_OVER = { trnoise = true, distof1 = true, distof2 = true, portnum = true, z0 = true }

local function read_file(part, drive)
  drive.file = part:word("a file")
  if part:take("chan *=") then part:value("a channel") end
end

---@return boolean read whether there was one
local function read_clause(part, drive)
  if part:take("wavefile *=") or part:take("pwl[ (]*file *=?") then
    read_file(part, drive)
    return true
  end
  local word = part:skip():sees("%a+%d?%f[^%w_]")
  if word == "dc" or word == "ac" or waveforms[word] or PASSED_OVER[word] then
    part:take(word .. " *=?")
    local values = part:values()
    if waveforms[word] and #values < 2 then part:expected("a value of " .. word:upper()) end
    if waveforms[word] then drive.shape, drive.values = word, values end
    if word == "dc" then drive.dc = values[1] end
    if word == "ac" then drive.ac = not values[1] or values[1](true) ~= 0 end
    return true
  end
  if drive.dc or not part:sees_value() then return false end
  drive.dc = part:value("a value")
  return true
end

local function value_of(part, drive, plain)
  if drive.file then part:fail("a file can drive only the input; play it with sample()") end
  if not drive.shape then return drive.dc and drive.dc(plain) or 0.0 end
  if plain then return drive.values[drive.shape == "pwl" and 2 or 1](true) end
  local values = {}
  for index, value in ipairs(drive.values) do values[index] = value() end
  return waveforms[drive.shape](part.scope.netlist.network, table.unpack(values))
end

---@param part Part
return function(part)
  local a, b = part:nodes(2)
  local drive = {}
  repeat
  until not read_clause(part, drive)
  local resists = part.text:find("rser *=")
  local options = part:options(part.letter == "v" and { rser = 0 } or { m = 1 })
  local value = part:settable(function(plain) return value_of(part, drive, plain) end)
  part.source = true
  if part.letter == "i" then
    return function(network) network:carry(part, (part.input or value()) * options().m) end
  end
  part.holds = resists and "flux" or "voltage"
  part.driven = drive.ac or drive.file or waveforms[drive.shape] == waveforms.sin
  a.imposed = a.imposed or b == part.scope.netlist.network.ground
  return function(network)
    local volts, ohms = part.input or value(), options().rser
    network:hold(part, ohms ~= 0 and volts + ohms * network:current(part) or volts)
    network.show(part, "i", network:current(part))
  end
end
