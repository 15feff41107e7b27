define {
  name = "diffuser",
  category = "Effects",
  summary = "Schroeder's all-pass: it smears a sound in time, and keeps its spectrum.",
  help = "H = (D − gain)/(1 − gain·D), where D is a delay of `time`.",
  example = [[
local x = 0.5 * noise() * decay(metro(1), 0.05)
for _, time in ipairs { 0.011, 0.029, 0.073 } do x = diffuser(x, time, 0.7) end
return x]],
  parameters = {
    { "x", "the input" },
    { "time", "between echoes", unit = "seconds" },
    { "gain", "the ratio of each echo to the last", low = -1, high = 1 },
    { "max", "as for `delay`", unit = "seconds", takes = "number", option = true },
    { "min", "as for `delay`", unit = "seconds", takes = "number", option = true },
  },
  build = function(x, time, gain, max, min)
    local v = wire()
    local late = delay(v, time, { max = max, min = min })
    return late - gain * v:from(x + gain * late)
  end,
}
