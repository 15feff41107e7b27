define {
  name = "comb",
  category = "Effects",
  summary = "Feedback comb: an echo, or a resonance at each multiple of 1/time.",
  help = "y = x + feedback·delay(y, time).",
  example = "return comb(0.3 * noise() * decay(metro(1), 0.02), 1 / 220, 0.98)",
  parameters = {
    { "x", "the input" },
    { "time", "between echoes", unit = "seconds" },
    { "feedback", "the gain of each echo", low = -1, high = 1 },
    { "max", "as for `delay`", unit = "seconds", takes = "number", option = true },
    { "min", "as for `delay`", unit = "seconds", takes = "number", option = true },
  },
  build = function(x, time, feedback, max, min)
    local y = wire()
    return y:from(x + feedback * delay(y, time, { max = max, min = min }))
  end,
}
