---The reverse Bessel polynomial of `scale`·s, lowest power first, with a constant term of 1.
local function polynomial(order, scale)
  local terms = { 1 }
  for k = 1, order do
    terms[k + 1] = terms[k] * scale * 2 * (order - k + 1) / (k * (2 * order - k + 1))
  end
  return terms
end

---|p(j)|².
local function power_at_cutoff(terms)
  local re, im = 0, 0
  for k = #terms, 1, -1 do re, im = terms[k] - im, re end
  return re * re + im * im
end

define {
  name = "bessel",
  category = "Virtual analog filters",
  summary = "The low-pass with the flattest delay, which hardly rings; and its high-pass.",
  help = "As SciPy's `bessel` with `norm = \"mag\"`. It is an `analog` filter, so it sweeps like "
    .. "`butterworth`.",
  example = "return 0.2 * bessel(pulse(55), 900 + 700 * sine(0.5), 6)",
  parameters = {
    { "x", "the input" },
    { "cutoff", "where the gain is −3 dB", unit = "Hz", low = 0, high = 0.499, per_rate = true },
    { "order", "the number of poles", takes = "integer", low = 1, high = 24 },
  },
  outputs = { { "lp", "low-pass" }, { "hp", "high-pass" } },
  build = function(x, cutoff, order)
    local low, high = 0, 8 -- the scale that halves the power lies between these
    for _ = 1, 60 do
      local middle = (low + high) / 2
      if power_at_cutoff(polynomial(order, middle)) < 2 then low = middle else high = middle end
    end
    -- In a high-pass s is 1/s, which turns the coefficients round.
    local rising, falling, highest_power = polynomial(order, low), {}, {}
    for k = 1, order + 1 do
      falling[k], highest_power[k] = rising[order + 2 - k], k == 1 and 1 or 0
    end
    return analog(x, cutoff, { 1 }, falling), analog(x, cutoff, highest_power, rising)
  end,
}
