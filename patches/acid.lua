-- An acid line: a saw through the diode ladder, with accents and slides.
local tick = metro(8.5)
local note = seq(tick, { 33, 33, 45, 33, 36, 33, 43, 45, 33, 33, 48, 36, 33, 40, 31, 43 })
local plays = seq(tick, { 1, 1, 1, 1, 1, 0, 1, 0, 1, 1, 1, 0, 1, 1, 1, 0 })
local accent = seq(tick, { 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 1, 0, 0, 1, 1 })

-- A step that does not play still moves the pitch, so the note before slides into it.
local pitch = mtof(smooth(note, choose(plays, 0.002, 0.12)))
local envelope = smooth(decay(tick * plays, 0.9), 0.004)
local push = 1 + 0.4 * smooth(accent, 0.01)

-- A hand turns the cutoff knob, slowly.
local cutoff = 330 * 2 ^ (sine(0.06) + 2.4 * envelope * push)
local res = param("res", 1.1, { min = 0, max = 1.5 })
local voice = diode_ladder(0.3 * saw(pitch), cutoff, res, { model = "circuit", highpass = 100 })

return 0.5 * tanh(16 * rc(voice, 30).hp * push * sqrt(envelope))
