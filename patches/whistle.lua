-- A ladder with no oscillator: past res = 1 it sings by itself, in tune with its cutoff.
local note = seq(metro(2), { 74, 74, 77, 79, 81, 81, 84, 81, 79, 79, 77, 72, 74, 74, 74, 69 })
local cutoff = mtof(smooth(note, 0.15) + 0.15 * sine(5.5))

-- Under 1 the breath only whispers at the pitch; over it, the saturator sets the level.
local res = 1.07 + 0.12 * sine(1 / 8)
local breath = 0.05 * noise()
return 1.5 * ladder(breath, cutoff, res, { model = "saturating" })
