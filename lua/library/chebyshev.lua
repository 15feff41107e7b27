define {
  name = "chebyshev",
  category = "Virtual analog filters",
  summary = "A steep low-pass or high-pass, with ripple in its pass band.",
  help = "Type I, as SciPy's `cheby1`: |H|² = 1/(1 + ε²·Tₙ²(ω)) for the low-pass of order n. It is "
    .. "a cascade of `analog` sections, so it sweeps like `butterworth`.",
  example = "return 0.2 * chebyshev(saw(110), 1200 + 900 * sine(0.5), 6, { ripple = 3 })",
  parameters = {
    { "x", "the input" },
    { "cutoff", "where the gain leaves the ripple", unit = "Hz", low = 0, high = 0.499,
      per_rate = true },
    { "order", "the number of poles", takes = "integer", low = 1, high = 32 },
    { "ripple", "how far the pass band dips", takes = "number", option = true, default = 1,
      unit = "dB", low = 1e-6, high = 40 },
  },
  outputs = { { "lp", "low-pass" }, { "hp", "high-pass" } },
  build = function(x, cutoff, order, ripple)
    -- The poles lie on an ellipse. In a high-pass s is 1/s, which turns the coefficients round.
    local epsilon = math.sqrt(10 ^ (ripple / 10) - 1)
    local width = sinh(asinh(1 / epsilon) / order)
    local lp, hp
    if order % 2 == 1 then
      lp = analog(x, cutoff, { width }, { 1, width })
      hp = analog(x, cutoff, { width, 0 }, { width, 1 })
    else
      lp = db(-ripple) * x
      hp = lp
    end
    for pair = order // 2, 1, -1 do -- the most damped first
      local angle = math.pi * (pair - 0.5) / order
      local a, b = 2 * width * math.sin(angle), width ^ 2 + math.cos(angle) ^ 2
      lp = analog(lp, cutoff, { b }, { 1, a, b })
      hp = analog(hp, cutoff, { b, 0, 0 }, { b, a, 1 })
    end
    return lp, hp
  end,
}
