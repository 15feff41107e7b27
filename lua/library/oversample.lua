local host = require "instanter.host" -- private, so a copy of this node does not run in a patch

local doublings = { [2] = 1, [4] = 2, [8] = 3, [16] = 4 }

local function fail(message, ...) error("oversample: " .. message:format(...), 0) end

local function part_name(name, part, index) return name and name .. "/" .. part .. index end

---The function's results as a list of channels, and whether it returned them as one.
local function channels_of(...)
  return { host.channels("oversample: the function", ...) }, type((...)) == "table"
end

---Calls `fn` on its inputs at another clock. The clock goes back even if `fn` raises an error.
local function call_at(clock, fn, inputs, name)
  local outer = host.clock()
  local _ <close> = setmetatable({}, { __close = function() host.clock(outer) end })
  host.clock(clock)
  for i, x in ipairs(inputs) do
    if type(x) ~= "number" then
      inputs[i] = host.nodes.upsample(x, { name = part_name(name, "in", i) })
    end
  end
  return channels_of(fn(table.unpack(inputs)))
end

define {
  name = "oversample",
  category = "Sources and control",
  summary = "Runs part of a patch at a higher rate, so that it aliases less.",
  help = "Calls `fn` with x and any further inputs at `factor` times the rate, and brings back "
    .. "what it returns. Inside, `rate` is the higher one, and loops are solved as anywhere else. "
    .. "The filters have linear phase, are flat within 0.1 dB up to 0.42 × rate, and reject images "
    .. "and aliases by 100 dB. From x to the result they delay by 81, 89, 92 or 94 samples, for a "
    .. "factor of 2, 4, 8 or 16. A signal from outside that is not passed as an input is held "
    .. "between its samples, which suits a slow control or a trigger.",
  example = "return 0.3 * oversample(8, function(x) return tanh(20 * x) end, sine(1760))",
  parameters = {
    { "factor", "2, 4, 8 or 16", takes = "integer" },
    { "fn", "gives the outputs from the inputs", takes = "function" },
    { "name", "that of the filters", takes = "text", option = true },
    { "x", "the first input; more may follow", optional = true },
  },
  variadic = true,
  build = function(factor, fn, name, x, ...)
    if not doublings[factor] then fail("'factor' must be 2, 4, 8 or 16, not %.0f", factor) end
    local clock = host.clock() + doublings[factor]
    if clock > host.fastest_clock then
      fail("nested factors are past the limit of %d in all", 1 << host.fastest_clock)
    end
    if ... and not x then fail("'x' is nil, but other inputs follow it") end
    local outputs, listed = call_at(clock, fn, { x, ... }, name)
    for i, y in ipairs(outputs) do
      outputs[i] = host.nodes.downsample(y, { name = part_name(name, "out", i) })
    end
    if listed then return outputs end
    return table.unpack(outputs)
  end,
}
