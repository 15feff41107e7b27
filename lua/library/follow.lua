define {
  name = "follow",
  category = "Effects",
  summary = "Envelope follower.",
  help = "`smooth` of |x|, with the time `attack` while it rises and `release` while it falls.",
  example = [[
local pluck = saw(110) * decay(metro(2), 0.8)
return 0.3 * lowpass(pluck, 200 + 4000 * follow(pluck, 0.02, 0.5), 4)]],
  parameters = {
    { "x", "the input" },
    { "attack", "of a rise; 0 is at once", unit = "seconds", low = 0 },
    { "release", "of a fall by 60 dB", unit = "seconds", low = 0 },
  },
  build = function(x, attack, release)
    local size, y = abs(x), wire()
    local last = z1(y)
    local function glide(time)
      local k = exp(math.log(0.001) / max(time * rate, 0.1))
      return (1 - k) * size + k * last
    end
    return y:from(choose(gt(size, last), glide(attack), glide(release)))
  end,
}
