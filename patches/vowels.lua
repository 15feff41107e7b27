-- A voice that sings a, e, i, o, u: a saw through three resonators.
local syllable = metro(1.25)
local pitch = mtof(smooth(seq(syllable, { 45, 48, 52, 50, 48, 43 }), 0.15) + 0.2 * sine(5.2))
local throat = saw(pitch) + 0.03 * noise()

local function formant(tunings, bandwidth)
  return resonator(throat, smooth(seq(syllable, tunings), 0.25), bandwidth, { norm = "peak" })
end

return 0.7 * mix({
  formant({ 730, 530, 270, 500, 300 }, 80),
  -1.2 * formant({ 1090, 1840, 2290, 840, 800 }, 100),
  formant({ 2440, 2480, 3010, 2410, 2240 }, 140),
})
