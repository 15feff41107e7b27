-- 1x faust: _ <: _, (+ : seq(i, 8, fi.tf1((g - 1) / (g + 1), 1, (g - 1) / (g + 1)))) ~ *(0.5) :> _ with { g = tan(ma.PI * (800 + 600 * os.osc(0.3)) / 48000); }
local hz, y = 800 + 600 * sine(0.3), wire()
local x = input() + 0.5 * y
for _ = 1, 8 do x = rc(x, hz).ap end
return input() + y:from(x)
