-- 1x faust: *(sum(i, 32, os.osc(110.3 * (i + 1)) / (i + 1)))
local partials = {}
for i = 1, 32 do partials[i] = sine(110.3 * i) / i end
return mix(partials) * input()
