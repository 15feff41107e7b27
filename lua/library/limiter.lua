---Joins x with copies of itself that are 1, 2, 4… samples older, until it spans `frames` of them.
local function over_window(x, frames, join)
  local span = 0
  while span < frames do
    local step = math.min(span + 1, frames - span)
    x = join(x, delay(x, step / rate))
    span = span + step
  end
  return x
end

local function mean(a, b) return 0.5 * (a + b) end

define {
  name = "limiter",
  category = "Effects",
  summary = "Lets no sample pass a ceiling.",
  help = "It delays x by `lookahead`, and brings the gain down over that time, so a peak is not "
    .. "clipped. What stays under the ceiling is only delayed. A list of channels shares one gain. "
    .. "`instanter check` states the latency.",
  example = "return limiter(4 * saw(110) * decay(metro(2), 1), -10)",
  parameters = {
    { "x", "the input", takes = "channels" },
    { "ceiling", "the highest level of a sample", unit = "dB", default = 0, low = -200,
      high = 200 },
    { "lookahead", "its latency", unit = "seconds", takes = "number", option = true,
      default = 0.005, low = 0, high = 1 },
    { "release", "until the gain is back", unit = "seconds", option = true, default = 0.4,
      low = 0 },
  },
  build = function(x, ceiling, lookahead, release)
    local frames, top = math.floor(lookahead * rate + 0.5), db(ceiling)
    local peak = top
    for _, channel in ipairs(list(x)) do peak = max(peak, abs(channel)) end
    -- Each value under the mean has held this peak's cut, so the mean is enough for it too.
    local held = follow(over_window(1 - top / peak, frames, max), 0, release)
    local y = delay(x, frames / rate) * (1 - over_window(held, frames, mean))
    return latency(clip(y, -top, top), frames / rate) -- the clip is for a ceiling that falls
  end,
}
