-- 1x faust: _ <: (si.bus(16) :> par(i, 8, @(1000 + 211 * (i + 1)) : fi.lowpass(1, 6000))) ~ (ro.hadamard(8) : par(i, 8, *(0.3))) :> _
local wires, lines = {}, {}
for i = 1, 8 do
  wires[i] = wire()
  lines[i] = rc(delay(input() + wires[i], (1000 + 211 * i) / rate), 6000)
end
local sum = mix(lines)
for _ = 1, 3 do
  local turned = {}
  for i = 1, 4 do
    turned[2 * i - 1], turned[2 * i] = lines[i] + lines[i + 4], lines[i] - lines[i + 4]
  end
  lines = turned
end
for i = 1, 8 do wires[i]:from(0.3 * lines[i]) end
return sum
