-- A wavetable pad: eight cycles, each with a higher peak, and a slow walk over them.
local size, waves = 128, {}
for wave = 1, 8 do
  for k = 1, 40 do
    local level = 0.5 / k + math.exp(-(k - 2.5 * wave) ^ 2 / 6) / math.sqrt(k)
    for n = (wave - 1) * size, wave * size - 1 do
      waves[n + 1] = (waves[n + 1] or 0) + level * math.sin(2 * math.pi * k * n / size)
    end
  end
end

local beat, voices = clock(60), {}
for i, part in ipairs { "d2 bb1 f2 c2", "a3 f3 a3 g3", "d4 d4 c4 e4", "f4 bb4 a4 g4" } do
  local notes = pattern(beat, part, { step = 4, length = 0.8 })
  local position = 0.5 - 0.5 * cos(2 * math.pi * phasor(0.05 + 0.02 * i))
  local wave = wavetable(mtof(notes.value), waves, position, { cycle = size })
  voices[i] = wave * adsr(notes.gate, 1, 1, 0.9, 0.8)
end
local pad = chorus(0.11 * mix(voices):lowpass(5000))
return pad + 0.5 * reverb(pad, 5)
