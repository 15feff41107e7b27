local POLES = 16

---Jacobi's amplitude, `share` of the way to a quarter period, by the arithmetic-geometric mean.
---b/a is the complementary modulus.
local function amplitude(share, a, b)
  if a - b < 1e-15 * a then return share * math.pi / 2 end
  local angle = amplitude(2 * share, (a + b) / 2, math.sqrt(a * b))
  return (angle + math.asin((a - b) / (a + b) * math.sin(angle))) / 2
end

define {
  name = "hilbert",
  category = "Effects",
  summary = "Two copies of a signal, 90° apart.",
  help = "Each is x through eight first-order all-passes, whose poles alternate and are placed for "
    .. "equal ripple. From 20 Hz to 20 kHz, or 0.45 × rate if that is lower, `im` lags `re` by 90° "
    .. "within 0.1°. So √(re² + im²) is the envelope.",
  example = "local h = hilbert(0.3 * saw(110))\nreturn h.re, h.im",
  parameters = { { "x", "the input" } },
  outputs = { { "re", "x, with its phases turned" }, { "im", "the same, 90° later" } },
  build = function(x)
    local low = math.tan(math.pi * 20 / rate)
    local high = math.tan(math.pi * math.min(20000 / rate, 0.45))
    local paths = { x, x }
    for i = 1, POLES do
      local pole = low * math.tan(amplitude((i - 0.5) / POLES, high, low))
      local path = i % 2 + 1
      local section = rc(paths[path], math.atan(pole) * rate / math.pi)
      paths[path] = section.lp - section.hp
    end
    return paths[1], paths[2]
  end,
}
