-- A string machine through a stereo phaser with zero-delay feedback.
local bar = metro(0.25)
local strings = {}
for i, part in ipairs({ { 45, 41 }, { 57, 57 }, { 60, 60 }, { 64, 65 }, { 71, 67 } }) do
  local pitch = mtof(seq(bar, part))
  strings[i] = saw(pitch * 0.998, { phase = i }) + saw(pitch * 1.002, { phase = -2 * i })
end
local pad = 0.06 * rc(mix(strings), 5000)

local function side(phase)
  local sweep = 900 * 2 ^ (1.8 * sine(0.2, { phase = phase }))
  return phaser(pad, sweep, { stages = 8, feedback = 0.7 })
end
return side(0), side(math.pi / 2)
