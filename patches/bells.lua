-- Modal bells: each partial is a resonator, struck by a click.
local partials = { -- frequency over the note's, amplitude, seconds to fall 60 dB
  { 0.5, 0.5, 9 },
  { 1, 0.7, 6 },
  { 1.003, 0.4, 6 }, -- beats with the one before
  { 1.19, 0.7, 4 },
  { 1.5, 0.25, 3 },
  { 2, 1, 2.5 },
  { 2.51, 0.3, 1.5 },
  { 3.01, 0.45, 1 },
  { 4.17, 0.3, 0.6 },
  { 5.43, 0.2, 0.3 },
}

local function bell_at(freq, strike)
  local modes = {}
  for i, partial in ipairs(partials) do
    local ratio, amplitude, seconds = table.unpack(partial)
    modes[i] = complex_resonator(strike, freq * ratio, 2.2 / seconds, { gain = amplitude }).im
  end
  return mix(modes)
end

local tick = metro(1.5)
local turn = seq(tick, { 4, 2, 3, 1, 0, 0, 1, 3, 4, 2, 0, 0 })
local left, right = {}, {}
for i, note in ipairs({ 71, 76, 78, 80 }) do
  local strike = 0.17 * tick * lt(abs(turn - i), 0.5)
  left[i], right[i] = pan(bell_at(mtof(note), strike), (i - 2.5) / 2)
end
return mix(left), mix(right)
