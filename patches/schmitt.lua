-- An oscillator from a Schmitt trigger and an integrator, as in an analog function generator.
local function generator(freq, lean)
  local ramp = wire()
  -- Positive feedback has two solutions, and the loop holds on to one until it ends.
  local square = feedback(function(y) return tanh(10 * (y + ramp)) end)
  -- It flips where the ramp reaches 0.767 either way, and `lean` makes one slope the steeper.
  local speed = freq * 0.767 * 2 / math.pi / (1 - lean * lean)
  return ramp:from(integrator(lean - square, speed))
end

local tick = metro(4)
local pitch = mtof(seq(tick, { 45, 57, 52, 60, 43, 55, 50, 59 }))
local wave = oversample(4, generator, pitch, 0.4 + 0.4 * sine(0.15))
return 0.6 * wave * smooth(decay(tick, 1), 0.005)
