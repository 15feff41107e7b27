define {
  name = "count",
  category = "Musical time",
  summary = "The triggers so far.",
  help = "0 before the first trigger, and 1 from its sample on.",
  example = "local tick = metro(8)\n"
    .. "return 0.3 * sine(110 * count(tick, { reset = metro(1) })) * decay(tick, 0.4)",
  parameters = {
    { "trigger", "each rise above 0 adds 1" },
    { "reset", "a trigger, whose sample is as the node's first", option = true },
  },
  build = function(trigger, reset)
    local total = feedback(function(n) return hold(z1(n) + 1, trigger) end)
    if not reset then return total end
    return total - hold(total - gt(trigger, 0), reset)
  end,
}
