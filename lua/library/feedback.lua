---The one signal or list that a loop's function returned.
local function result(count, channels, ...)
  if channels == nil then error("feedback: the function returns nothing", 0) end
  if ... then channels = { channels, ... } end
  if type(channels) ~= "table" then return channels end
  if #channels > count then
    local advice = "feedback: the function returns %d signals; give { channels = %d }, or use wires"
    error(advice:format(#channels, #channels), 0)
  end
  return count == 1 and channels[1] or channels
end

define {
  name = "feedback",
  category = "Feedback",
  summary = "A signal defined by itself.",
  help = "`local w = wire(); return w:from(fn(w))`.",
  example = "return 0.3 * feedback(function(y) return tanh(sine(110) + 2 * y) end)",
  parameters = {
    { "fn", "gives the signal from itself", takes = "function" },
    { "solve", "as for `wire`", choices = { "exact", "cheap" }, option = true },
    { "channels", "above 1, `fn` takes and gives a list of that many", takes = "integer",
      option = true, default = 1, low = 1, high = 256 },
    { "name", "that of the wire", takes = "text", option = true },
  },
  build = function(fn, solve, channels, name)
    local wires = {}
    for i = 1, channels do wires[i] = wire { solve = solve, name = name } end
    local y = channels == 1 and wires[1] or list(wires)
    return y:from(result(channels, fn(y)))
  end,
}
