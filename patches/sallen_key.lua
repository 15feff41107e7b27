-- A Sallen-Key filter in the style of the MS-20, drawn from two one-poles and a clipper.
local function sallen_key(x, cutoff, k)
  return feedback(function(y)
    -- The output returns through the first capacitor's other end. It oscillates from k = 2.
    return rc(rc_transposed(x, tanh(k * y), cutoff), cutoff)
  end)
end

local tick = metro(3)
local pitch = mtof(seq(tick, { 38, 38, 50, 38, 41, 41, 36, 48 }))
local oscillators = 0.25 * (saw(pitch) + pulse(pitch * 0.503))
local cutoff = 500 * 2 ^ (sine(0.1) + 2.5 * smooth(decay(tick, 1.2), 0.01))

return 0.45 * sallen_key(oscillators, cutoff, param("k", 2.1, { min = 0, max = 3 }))
