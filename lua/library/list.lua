define {
  name = "list",
  category = "Arithmetic",
  summary = "Joins signals and lists into one list that acts as a signal.",
  help = "The items of each list, and each signal, in order. Use it on a list in braces, which has "
    .. "no arithmetic or methods of its own, or on the two results of `pan`.",
  example = "return 0.3 * list(pan(saw(110), sine(0.5))):lowpass(800)",
  parameters = { { "x", "the first; more may follow", takes = "channels" } },
  variadic = true,
  build = function(...)
    local joined = {}
    for _, part in ipairs { ... } do
      for _, item in ipairs(type(part) == "table" and part or { part }) do
        joined[#joined + 1] = item
      end
    end
    return joined
  end,
}
