define {
  name = "crossover",
  category = "Virtual analog filters",
  summary = "Splits a signal into two bands that add up flat.",
  help = "Linkwitz-Riley: each band is a `butterworth` of half the order, twice. `lp + hp` is an "
    .. "all-pass at the orders 4, 8, 12…, and `lp - hp` at 2, 6, 10….",
  example = "local bands = crossover(saw(55), 300)\n"
    .. "return 0.2 * (bands.lp + tanh(8 * bands.hp) * sine(2) ^ 2)",
  parameters = {
    { "x", "the input" },
    { "freq", "where each band is 6 dB down", unit = "Hz", low = 0, high = 0.499, per_rate = true },
    { "order", "the number of poles, which is even", takes = "integer", default = 4, low = 2,
      high = 64 },
  },
  outputs = { { "lp", "the low band" }, { "hp", "the high band" } },
  build = function(x, freq, order)
    if order % 2 == 1 then error("crossover: 'order' must be even, not " .. order, 0) end
    local half = order // 2
    local once = butterworth(x, freq, half)
    return butterworth(once.lp, freq, half).lp, butterworth(once.hp, freq, half).hp
  end,
}
