define {
  name = "todb",
  category = "Arithmetic",
  summary = "Gain to decibels.",
  help = "20·log10 |x|, and at least −200.",
  example = "return 0.3 * sine(1000 + 10 * todb(decay(metro(1), 1)))",
  parameters = { { "x", "the gain" } },
  build = function(x)
    local size = max(abs(x), 1e-11) -- keeps the logarithm and its slope finite
    return max(20 / math.log(10) * log(size), -200)
  end,
}
