-- Plucked strings: a burst of noise goes round a delay, and loses some treble each time.
local function string_at(freq, pick)
  local burst = rc(noise() * decay(pick, 0.02), 2500):rc(freq / 2).hp
  return feedback(function(y)
    -- The loss filter takes half a sample of the period.
    local returned = onezero(delay(y, 1 / freq - 0.5 / rate), 0.5, 0.5)
    return burst + db(-14 / freq) * returned
  end)
end

local tick = metro(5)
local finger = seq(tick, { 1, 3, 4, 6, 5, 4, 2, 4, 5, 6, 4, 3 })
local left, right = {}, {}
for i, note in ipairs({ 40, 47, 52, 55, 59, 66 }) do
  local pick = tick * lt(abs(finger - i), 0.5)
  left[i], right[i] = pan(string_at(mtof(note), pick), (i - 3.5) / 4)
end
return mix(left), mix(right)
