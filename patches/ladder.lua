-- A ladder filter drawn by hand. Instanter solves the loop; nobody does the algebra.
local cutoff = 900 + 700 * sine(0.2)
local y = wire()
local x = saw(55) - 3.8 * y
for _ = 1, 4 do x = rc(tanh(x), cutoff) end
y:from(x)
return y
