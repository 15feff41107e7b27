-- 1x faust: *(e(2, 0.3) * os.osc(50 + 100 * e(2, 0.05)) + e(1, 0.2) * (no.noise : fi.svf.bp(1800, 1)) + e(8, 0.05) * (no.noise : fi.svf.hp(8000, 0.7))) with { e(hz, t) = ba.pulse(48000 / hz) : max ~ *(ba.tau2pole(t / 6.91)); }
local kick = decay(metro(2), 0.3) * sine(50 + 100 * decay(metro(2), 0.05))
local snare = decay(metro(1), 0.2) * bandpass(noise(), 1800, 1)
local hat = decay(metro(8), 0.05) * highpass(noise(), 8000, 0.7)
return (kick + snare + hat) * input()
