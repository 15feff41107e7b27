-- 1x faust: *(sin(2 * ma.PI * os.lf_sawpos(110) + (*(0.8) : +(2 * ma.PI * os.lf_sawpos(220)) : sin) ~ _))
local modulator = feedback(function(y) return sin(2 * math.pi * phasor(220) + 0.8 * z1(y)) end)
return sin(2 * math.pi * phasor(110) + modulator) * input()
