define {
  name = "euclid",
  category = "Musical time",
  summary = "A list for `pattern`, with its hits spread as evenly as they can be.",
  help = "Step i, from 0, is 1 if (i + rotate)·hits mod steps < hits, and otherwise `false`.",
  example = "return 0.3 * sine(660) * decay(pattern(clock(110), euclid(5, 16)).trigger, 0.2)",
  parameters = {
    { "hits", "how many steps sound", takes = "integer", low = 0, high = 65536 },
    { "steps", "how many there are", takes = "integer", low = 1, high = 65536 },
    { "rotate", "the step to start from", takes = "integer", default = 0 },
  },
  build = function(hits, steps, rotate)
    local rhythm = {}
    for i = 0, steps - 1 do rhythm[i + 1] = (i + rotate % steps) * hits % steps < hits and 1 end
    return rhythm
  end,
}
