-- 1x faust: _ <: sum(i, 16, @(997 * (i + 1)) / (i + 2))
local taps = {}
for i = 1, 16 do taps[i] = delay(input(), 997 * i / rate) / (i + 1) end
return mix(taps)
