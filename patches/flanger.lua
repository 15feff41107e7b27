-- Through-zero flanging: one tape overtakes the other, and for a moment they cancel.
local chord = saw(55) + saw(82.6) + saw(110.3) + saw(164.5)
local tape = 0.07 * chord + 0.12 * rc(noise(), 6000)

-- The first copy is 4 ms late. The second runs from no delay at all to twice that.
local steady = delay(tape, 0.004)
local dragged = delay(tape, 0.004 + 0.004 * sine(0.08, { phase = 1 }), { min = 0, max = 0.008 })
return steady - dragged
