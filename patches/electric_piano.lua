-- An FM electric piano: one pair of sines for the body, and one for the ping of the tine.
local function key(freq, gate, force)
  local bark = 2.2 * force * adsr(gate, 0.001, 2.5, 0.1, 0.3)
  local body = sine(freq, { phase = bark * sine(freq) })
  local ping = 0.9 * force * decay(gate, 0.5)
  local tine = sine(freq * 1.002, { phase = ping * sine(14 * freq) })
  return force * (body + 0.5 * tine) * adsr(gate, 0.002, 5, 0, 0.2)
end

-- To play it yourself, put `midi(16, key)` in place of `mix(fingers)`.
local beat, fingers = clock(84), {}
local parts = { "d2 g2 c2 a2", "f3 f3 e3 g3", "a3 b3 g3 c#4", "c4 e4 b3 f4", "e4 a4 d4 bb4" }
for i, part in ipairs(parts) do
  local late = beat - 0.03 * (i - 1) -- rolls the chord
  local touch = pattern(late, i == 1 and "0.9 0.7" or "0.8 0.5", { step = 2, length = 0.85 })
  fingers[i] = key(mtof(pattern(late, part, { step = 4 }).value), touch.gate, touch.value)
end

local piano = 0.15 * mix(fingers):highpass(30)
local stereo = list(pan(piano, 0.5 * sine(3.5)))
return stereo + 0.2 * reverb(stereo, 1.8)
