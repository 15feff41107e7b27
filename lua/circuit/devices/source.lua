-- V and I: a steady value or a waveform, unless the input or `set` takes its place.
local waveforms = require "instanter.circuit.devices.waveforms"

-- For analyses of noise, distortion and ports, and the settings of a sound file.
local PASSED_OVER = {
  trnoise = true, distof1 = true, distof2 = true, portnum = true, z0 = true, chan = true,
  snd = true, acphase = true, load = true,
}

local function read_file(part)
  if part:take("wavefile *=") or part:take("pwl[ (]*file *=?") or part:take("file *[=(]") then
    return part:take('[^"=]-%.wav%f[^%w]') or part:word("a file")
  end
end

---@return boolean read whether there was one
local function read_clause(part, drive)
  if read_file(part:skip()) then
    drive.file = true
    return true
  end
  local word = part:sees("%a+%d?%f[^%w_]")
  if word == "dc" or word == "ac" or waveforms[word] or PASSED_OVER[word] then
    part:take(word .. " *=?")
    local values = part:values()
    if word == "dc" then drive.dc = values[1] end
    if word == "ac" then drive.ac = not values[1] or values[1](true) ~= 0 end
    if waveforms[word] then drive.shape, drive.values = word, values end
    return true
  end
  if drive.dc or not part:sees_value() then return false end
  drive.dc = part:value("a value")
  return true
end

local function value_of(part, drive, options, plain)
  if drive.file then part:fail("a file can drive only the input; play it with sample()") end
  local count, points = drive.shape and #drive.values or 0, drive.shape == "pwl"
  if count == 0 then return drive.dc and drive.dc(plain) or 0.0 end
  if count == 1 or points and count % 2 == 1 then
    part:fail("a value of %s is missing", drive.shape:upper())
  end
  if plain then return drive.values[points and 2 or 1](true) end
  local values = points and { options().td, options().r } or {}
  for _, value in ipairs(drive.values) do table.insert(values, value()) end
  return waveforms[drive.shape](part.scope.netlist.network, table.unpack(values))
end

---@param part Part
return function(part)
  local a, b = part:nodes(2)
  part.source, part.valueless = true, part:ended()
  local drive = {}
  repeat
  until not read_clause(part, drive)
  local known = { td = 0, r = false }
  if part.letter == "v" then known.rser = 0 else known.m = 1 end
  local options = part:options(known)
  local value = part:settable(function(plain) return value_of(part, drive, options, plain) end)
  if part.letter == "i" then
    return function(network) network:carry(part, (part.input or value()) * options().m) end
  end
  part.holds = part.text:find("rser *=") and "soft voltage" or "voltage"
  part.driven = drive.ac or drive.file or waveforms[drive.shape] == waveforms.sin
  a.imposed = a.imposed or b == part.scope.netlist.network.ground
  return function(network)
    local volts, ohms, current = part.input or value(), options().rser, network.current(part)
    network:hold(part, ohms ~= 0 and volts + ohms * current or volts)
    network.show(part, "i", current)
  end
end
