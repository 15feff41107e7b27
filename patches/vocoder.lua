-- A vocoder of 16 bands: a chord takes on the spectrum of a voice.
local beat = clock(104)

-- A stand-in for speech: a buzz through two formants, and a hiss. Put `input()` here, and talk.
local first = pattern(beat, "730 270 . 570 530 . 300 660", { step = 1 / 2, length = 0.8 })
local second = pattern(beat, "1090 2290 . 840 1840 . 870 1720", { step = 1 / 2 })
local vowel = mix(bandpass(saw(105), smooth({ first.value, second.value }, 0.2), 7))
local esses = pattern(beat, "..x..x..", { step = 1 / 2 })
local hiss = noise():highpass(4500) * decay(esses.trigger, 0.4)
local voice = vowel * adsr(first.gate, 0.02, 0.1, 1, 0.1) + 0.15 * hiss

local root = pattern(beat, "a2 f2 c3 g2", { step = 4 }).value
local carrier = mix(saw(mtof(root + list(0, 7, 12.05, 19, 26)))) + noise()

local centres = {}
for i = 1, 16 do centres[i] = 180 * 1.28 ^ (i - 1) end
local function bands(x) return x:bandpass(centres, 5):bandpass(centres, 5) end

local sung = 5 * mix(bands(carrier) * follow(bands(voice), 0.01, 0.15))
return chorus(sung, { mix = 0.3 })
