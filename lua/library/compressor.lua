define {
  name = "compressor",
  category = "Effects",
  summary = "Turns down what is above a threshold.",
  help = "A peak that is d dB over `threshold` comes out d/ratio dB over it. The reduction, in dB, "
    .. "is held by `follow` and eased by `smooth`. A list of channels shares one gain, that of the "
    .. "loudest. It has no latency, and adds no make-up gain.",
  example = [[
local kick = decay(metro(2), 0.4) * sine(55)
return 0.4 * kick + compressor(0.2 * saw { 110, 110.6 }, -30, 6, { key = kick })]],
  parameters = {
    { "x", "the input", takes = "channels" },
    { "threshold", "the level where it starts", unit = "dB" },
    { "ratio", "dB in for each dB out, above it", low = 1, high = 1000 },
    { "attack", "until the gain is down", unit = "seconds", option = true, default = 0.01,
      low = 0 },
    { "release", "until it is back", unit = "seconds", option = true, default = 0.4, low = 0 },
    { "knee", "the width of the bend around `threshold`", unit = "dB", option = true, default = 0,
      low = 0 },
    { "key", "a side chain to listen to in place of x", takes = "channels", option = true },
  },
  build = function(x, threshold, ratio, attack, release, knee, key)
    local sizes = abs(list(key or x))
    local peak = sizes[1]
    for i = 2, #sizes do peak = max(peak, sizes[i]) end
    local over = todb(peak) - threshold
    local bend = clip(over + knee / 2, 0, knee)
    local excess = bend ^ 2 * (0.5 / max(knee, 1e-9)) + max(over - knee / 2, 0)
    local reduction = follow((1 - 1 / ratio) * excess, 0, release)
    return x * db(-smooth(reduction, attack))
  end,
}
