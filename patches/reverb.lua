-- A reverb from a feedback delay network: eight delays, mixed by a reflection.
local seconds = param("seconds", 5, { min = 0.2, max = 30 }) -- to fall 60 dB
local times = { 0.0311, 0.0379, 0.0437, 0.0533, 0.0617, 0.0713, 0.0839, 0.0971 }

local tick = metro(1.5)
local hit = smooth(decay(tick * seq(tick, { 1, 1, 1, 0, 0, 1, 1, 0, 0, 0 }), 0.4), 0.003)
local dry = 0.5 * hit * lowpass(saw(mtof(seq(tick, { 62, 69, 65, 72, 60, 67, 74 }))), 2500)

local lines, echoes = {}, {}
for i, time in ipairs(times) do
  lines[i] = wire()
  echoes[i] = delay(lines[i], time):highshelf(4000, -1.5) * db(-60 * time / seconds)
end

-- Householder's matrix loses no energy, so only the gains above set the decay.
local common = mix(echoes) * 2 / #times
for i = 1, #times do lines[i]:from(dry + echoes[i % #times + 1] - common) end

local left = echoes[1] - echoes[3] + echoes[5] - echoes[7]
local right = echoes[2] - echoes[4] + echoes[6] - echoes[8]
return dry + 0.3 * left, dry + 0.3 * right
