-- A looper with overdub: each pass is laid on the last, and an edit keeps what was recorded.
local bpm, beats = 96, 4
local beat = clock(bpm)

-- The tune does not fit the loop, so each pass lands somewhere new. Or put `input()` here.
local notes = pattern(beat, "a3 . . e4 . c5 . | . . g4 . . . b4 | d4 . . . . . .", { step = 1 / 2 })
local pluck = adsr(notes.gate, 0.002, 0.9, 0, 0.9)
local played = 0.17 * pulse(mtof(notes.value), 0.3):lowpass(300 + 2500 * pluck):highpass(60) * pluck

local tape = buffer(beats * 60 / bpm)
local head = rate * beat * 60 / bpm -- a frame a sample
local loop = lookup(head, tape, { wrap = true })

local recording = param("record", 1, { min = 0, max = 1 })
local keep = param("keep", 0.8, { min = 0, max = 1 }) -- what is left of a layer after a pass
record(played + keep * loop, tape, head, recording)

-- A second head plays the same tape backwards, at twice the speed. It dips as the heads cross.
local apart = abs(sin(3 * math.pi * head / #tape))
local shimmer = 0.3 * apart * lookup(-2 * head, tape, { wrap = true }):lowpass(4000)
return played + loop + shimmer, played + loop - shimmer
