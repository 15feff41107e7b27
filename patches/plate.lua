-- A plate reverb in the manner of Dattorro: diffusers, then two halves that feed each other.
local beat = clock(92)
local snare = decay(pattern(beat, ".... x... .... x..x").trigger, 0.2) * noise():bandpass(2200, 0.7)
local notes = pattern(beat, "e5 . . b4 . . g5 . . . d5 . . . . .")
local bell = triangle(mtof(notes.value)) * decay(notes.trigger, 0.5):smooth(0.003)
local dry = 0.5 * snare + 0.3 * bell

local x = dry:delay(0.015):rc(9000)
for _, ms in ipairs { 4.7, 3.6, 12.7, 9.3 } do x = diffuser(x, ms / 1000, 0.7) end

-- Each list holds a value for both halves. A slow wobble keeps the tail from ringing.
local loss = param("sustain", 0.7, { min = 0, max = 0.95 })
local ends = list(wire(), wire())
local wobble = list(0.0226, 0.0305) + 0.0004 * sine { 0.9, 0.7 }
local early = diffuser(x + list(ends[2], ends[1]), wobble, -0.7, { min = 0.02, max = 0.04 })
local late = diffuser(loss * early:delay { 0.149, 0.141 }:rc(6000), { 0.0605, 0.0892 }, 0.5)
ends:from(loss * late:delay { 0.125, 0.106 })

-- Each side hears taps from all along the tank, most of them from the other half.
local far = early:delay { 0.012, 0.009 } + early:delay { 0.121, 0.1 } + late:delay { 0.09, 0.067 }
local near = early:delay { 0.067, 0.071 } + late:delay { 0.036, 0.004 }
return dry + 0.3 * (list(far[2], far[1]) - near)
