-- Jacobi's functions of a modulus k are a sine and its kin, bent by each of a falling sequence of
-- moduli: Landen's transformation. Arguments are in quarter periods.

---The sequence from k down to 0. It takes √(1 − k²) too, which rounding would lose near k = 1.
local function landen(k, complement)
  local moduli = { k }
  while k > 1e-16 do
    k, complement = (k / (1 + complement)) ^ 2, 2 * math.sqrt(complement) / (1 + complement)
    moduli[#moduli + 1] = k
  end
  return moduli
end

local function sn(u, moduli)
  local w = math.sin(u * math.pi / 2)
  for i = #moduli, 2, -1 do w = (1 + moduli[i]) * w / (1 + moduli[i] * w * w) end
  return w
end

---sn(j·v)/j.
local function imaginary_sn(v, moduli)
  local w = sinh(v * math.pi / 2)
  for i = #moduli, 2, -1 do w = (1 + moduli[i]) * w / (1 - moduli[i] * w * w) end
  return w
end

local function inverse_imaginary_sn(w, moduli)
  for i = 2, #moduli do
    w = 2 * w / (1 + moduli[i]) / (1 + math.sqrt(1 + (moduli[i - 1] * w) ^ 2))
  end
  return asinh(w) * 2 / math.pi
end

---k, the pass band's edge over the stop band's; its moduli; and how far left the poles lie.
local function design(order, ripple, stop)
  local epsilon = math.sqrt(10 ^ (ripple / 10) - 1)
  local k1 = epsilon / math.sqrt(10 ^ (stop / 10) - 1)
  local k1_complement = math.sqrt(1 - k1 ^ 2)
  local complement, across = k1_complement ^ order, landen(k1_complement, k1)
  for pair = 1, order // 2 do complement = complement * sn((2 * pair - 1) / order, across) ^ 4 end
  if complement < 1e-6 then
    error("elliptic: the bands would touch; lower 'order' or 'ripple', or raise 'stop'", 0)
  end
  local k = math.sqrt(1 - complement ^ 2)
  local moduli = landen(k, complement)
  local v = inverse_imaginary_sn(1 / epsilon, landen(k1, k1_complement)) / order
  return k, moduli, imaginary_sn(v, moduli)
end

define {
  name = "elliptic",
  category = "Virtual analog filters",
  summary = "The steepest low-pass or high-pass, with ripple in both bands.",
  help = "Cauer's filter, as SciPy's `ellip`. It is a cascade of `analog` sections, so it sweeps "
    .. "like `butterworth`.",
  example = "return 0.2 * elliptic(saw(110), 1200 + 900 * sine(0.5), 6, { stop = 80 })",
  parameters = {
    { "x", "the input" },
    { "cutoff", "where the gain leaves the ripple", unit = "Hz", low = 0, high = 0.499,
      per_rate = true },
    { "order", "the number of poles", takes = "integer", low = 1, high = 32 },
    { "ripple", "how far the pass band dips", takes = "number", option = true, default = 1,
      unit = "dB", low = 1e-6, high = 40 },
    { "stop", "how far down the stop band is", takes = "number", option = true, default = 60,
      unit = "dB", low = 1, high = 200 },
  },
  outputs = { { "lp", "low-pass" }, { "hp", "high-pass" } },
  build = function(x, cutoff, order, ripple, stop)
    if stop <= ripple then error("elliptic: 'stop' must be more than 'ripple'", 0) end
    local k, moduli, y = design(order, ripple, stop)
    local lp, hp -- in a high-pass s is 1/s, which turns the coefficients round
    if order % 2 == 1 then
      lp = analog(x, cutoff, { y }, { 1, y })
      hp = analog(x, cutoff, { y, 0 }, { y, 1 })
    else
      lp = db(-ripple) * x
      hp = lp
    end
    for u = 1 + order % 2, order, 2 do -- the most damped pair first
      local s = sn(u / order, moduli)
      local z = (k * s) ^ 2 -- the zeros are where z·ω² = 1
      local a = 2 * y * math.sqrt((1 - s * s) * (1 - z)) / (1 + z * y * y)
      local b = (s * s + y * y) / (1 + z * y * y)
      lp = analog(lp, cutoff, { b * z, 0, b }, { 1, a, b })
      hp = analog(hp, cutoff, { b, 0, b * z }, { b, a, 1 })
    end
    return lp, hp
  end,
}
