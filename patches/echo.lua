-- A tape echo on the edge of running away: saturation in the loop holds it back.
local tick = metro(2)
local stab = smooth(decay(tick * seq(tick, { 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0 }), 0.7), 0.003)
local dry = 0.2 * lowpass(saw(220) + saw(261.6) + saw(329.6), 300 + 4000 * stab) * stab

local repeats = param("repeats", 1.12, { min = 0, max = 1.5 })
local time = 0.375 + 0.0008 * sine(0.7) + 0.0001 * sine(6.3) -- wow and flutter

local echo = feedback(function(y)
  local tape = 0.5 * tanh(2 * (dry + repeats * y))
  return delay(tape, time, { min = 0.3, max = 0.5 }):rc(3000):rc(180).hp
end)
return dry + echo, dry + delay(echo, 0.012)
