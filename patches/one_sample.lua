-- One loop twice: with zero delay on the left, and with a `z1` in it on the right.
-- As the cutoff rises, the right side's resonance goes flat in pitch and breaks into a whistle.
local cutoff = 1200 * 2 ^ (-2 * sine(0.1, { phase = math.pi / 2 }))
local source = 0.5 * saw(110)

local function drawn_ladder(returned)
  return feedback(function(y)
    local x = tanh(source - 3.4 * returned(y))
    for _ = 1, 4 do x = rc(x, cutoff) end
    return x
  end)
end

return 0.4 * drawn_ladder(function(y) return y end), 0.4 * drawn_ladder(z1)
