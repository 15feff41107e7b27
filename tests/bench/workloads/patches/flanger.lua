-- 1x faust: (+ <: _, de.fdelay3(512, 48000 * (0.002 + 0.0019 * os.osc(0.3)))) ~ (!, *(0.7)) :> *(0.5)
return flanger(input(), 0.002 + 0.0019 * sine(0.3), { feedback = 0.7 })
