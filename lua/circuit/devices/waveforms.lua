-- What an independent source does in time. Each takes the network, then the source's values.
local functions = require "instanter.circuit.functions"
local resting = require("instanter.host").nodes.resting

local TURN = 2 * math.pi

local waveforms = {}

local function since(network, delay) return max(network:time() - (delay or 0), 0) end

-- An edge of no length takes much less than any sample.
local function ramp(t, length) return clip(t / max(length or 0, 1e-12), 0, 1) end

local function given(x) return x and x ~= 0 end

function waveforms.sin(network, offset, volts, hz, delay, damping, degrees, cycles)
  local phase = (degrees or 0) * (TURN / 360)
  if not (given(delay) or given(damping) or given(cycles)) then
    return offset + volts * resting(sine(hz or 0, { phase = phase }), sin(phase), false)
  end
  local t = since(network, delay)
  if given(cycles) then t = min(t, cycles / hz) end
  return offset + volts * exp(-(damping or 0) * t) * sin(TURN * hz * t + phase)
end

function waveforms.pulse(network, low, high, delay, rise, fall, width, period, cycles)
  local t = since(network, delay)
  if given(cycles) then t = min(t, cycles * period) end
  if given(period) then t = t % period end
  local falling = width and (width ~= 0 or period) and ramp(t - rise - width, fall) or 0
  return low + (high - low) * (ramp(t, rise) - falling)
end

function waveforms.exp(network, from, to, rise_at, rise, fall_at, fall)
  local function settled(at, tau) return 1 - exp(-since(network, at) / max(tau or 0, 1e-12)) end
  return from + (to - from) * (settled(rise_at, rise) - (fall_at and settled(fall_at, fall) or 0))
end

function waveforms.sffm(network, offset, volts, carrier, index, hz)
  local t = network:time()
  return offset + volts * sin(TURN * (carrier or 0) * t + (index or 0) * sin(TURN * (hz or 0) * t))
end

function waveforms.am(network, volts, offset, hz, carrier, delay)
  local t = since(network, delay)
  return volts * (offset + sin(TURN * (hz or 0) * t)) * sin(TURN * (carrier or 0) * t)
end

-- After its last point it repeats from the time `again`, if that is given.
function waveforms.pwl(network, delay, again, ...)
  local t = network:time() - delay
  if again then
    local last = select(-2, ...)
    t = choose(t - again, again + (t - again) % (last - again), t)
  end
  return functions.table[2](t, ...)
end

waveforms.sine = waveforms.sin

return waveforms
