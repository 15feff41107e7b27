-- A drum machine with no oscillator: every drum is a filter that is struck and left to ring.
local tick = metro(8)
local function part(steps) return tick * seq(tick, steps) end
local kick = part({ 1, 0, 0, 0, 0, 0, 0, 0.6, 0, 0, 1, 0, 0, 0, 0, 0 })
local snare = part({ 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0.4 })
local hat = part({ 1, 0, 1, 0, 1, 0, 1, 1 })

-- The kick's pitch drops while it rings, which a complex resonator takes with no change of level.
local boom = complex_resonator(kick, 48 + 130 * decay(kick, 0.12), 4).im
local shell = complex_resonator(snare, 185, 14).im + 0.6 * complex_resonator(snare, 330, 20).im
local wires = highpass(noise(), 1800) * decay(snare, 0.25) * hold(snare, snare)
local cymbal = bandpass(noise(), 9000, 2) * decay(hat, 0.09)

return 0.6 * tanh(1.3 * boom + 0.4 * shell + 0.5 * wires + 0.6 * cymbal):rc(20).hp
