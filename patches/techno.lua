-- Four tracks of techno to edit while they play: try `instanter play techno --quantize 4`.
local beat = clock(128)

local thump = pattern(beat, "x... x... x... x...").trigger
local kick = tanh(2 * sine(48 + 170 * decay(thump, 0.12), { reset = thump }) * decay(thump, 0.6))

local ticks = pattern(beat, "0.3 . 1 0.2 | 0.3 . 1 0.5", { swing = 0.12 })
local hats = noise():highpass(7500) * ticks.value * decay(ticks.trigger, 0.03 + 0.2 * ticks.value)

local notes = pattern(beat, ". a1 a1 a2 . a1 c2 . . a1 g2 a1 . e2 a1 g1", { length = 0.7 })
local bite = 160 * 2 ^ (1 + sine(0.05) + 2.5 * decay(notes.trigger, 0.5))
local bass = ladder(saw(mtof(notes.value)), bite, 0.6) * adsr(notes.gate, 0.002, 0.2, 0.7, 0.03)

local hit = pattern(beat, euclid(3, 16, 13)).trigger
local chord = mix(saw(mtof { 57, 60, 64, 67 })):lowpass(500 + 2500 * decay(hit, 0.3), 2)
local stabs = comb(chord * decay(hit, 0.35):smooth(0.003), { 0.352, 0.234 }, 0.5)

-- Each line is a track: comment one out, and it comes back on the bar. The kick ducks the stabs.
return limiter(mix {
  0.42 * kick,
  0.22 * hats,
  0.6 * bass,
  0.12 * compressor(stabs + 0.4 * reverb(stabs, 2.5), -12, 3, { key = kick }),
}, -2)
