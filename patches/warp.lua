-- A warped comb filter: `warp` stands in for each `z1`, and one number slides every tooth.
local alpha = 2 ^ (1.5 * sine(0.1) - 3)
local source = 0.06 * (saw(55) + saw(55.3) + noise())

-- With z1 this is y = x - 0.9 y[n - 12]. Warped, the loop has no whole sample of delay left.
return feedback(function(y)
  for _ = 1, 12 do y = warp(y, alpha) end
  return source - 0.9 * y
end)
