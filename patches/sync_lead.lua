-- A hard-sync lead: the note sets the period, and an envelope sweeps the saw inside it.
local beat = clock(116)
local notes = pattern(beat, "e3 . e3 g3 . a3 . b3 | d4 . b3 . a3 g3 a3 . | e3 . e4 . d4 b3 . g3",
  { step = 1 / 2, length = 0.85 })

local pitch = mtof(notes.value) * (1 + 0.004 * sine(5.5))
local sweep = param("sweep", 4, { min = 0, max = 12 })
local ratio = 1.3 + sweep * (1 + 0.5 * sine(0.11)) * adsr(notes.gate, 0.01, 0.6, 0.1, 0.2)

-- Two, a little apart, for the left and the right. A saw that is cut short has an offset to remove.
local saws = saw(pitch * ratio, { sync = pitch * list(0.998, 1.002) }):highpass(40)
local lead = 0.22 * saws:lowpass(7000) * adsr(notes.gate, 0.004, 0.3, 0.8, 0.15)
return lead + 0.3 * comb(lead:lowpass(2000):delay(0.388), 0.388, 0.4)
