-- A filter that modulates its own cutoff, within the same sample.
local pitch = mtof(smooth(seq(metro(0.5), { 36, 36, 39, 34 }), 0.1))
local depth = 1.5 - 1.5 * sine(0.125, { phase = math.pi / 2 }) -- octaves: from clean to torn

local voice = feedback(function(y)
  local cutoff = 700 * 2 ^ (0.7 * sine(2) + depth * tanh(y))
  return lowpass(0.6 * saw(pitch), cutoff, 5)
end)

-- It treats the two halves of the wave differently, which leaves an offset to take out.
return 0.3 * rc(voice, 15).hp
