-- 1x faust: seq(i, 5, fi.svf.bell(100 * 3^i, 1, 3))
local x = input()
for i = 0, 4 do x = bell(x, 100 * 3 ^ i, 3) end
return x
