local LINES, SHORTEST, LONGEST = 16, 0.016, 0.22 -- seconds, at a size of 1
local DIFFUSERS = { { 0.0031, 0.0053, 0.0089, 0.0139 }, { 0.0034, 0.0049, 0.0097, 0.0127 } }

---The time of the next prime number of samples, so that no two delays' echoes keep meeting.
local function prime_time(seconds)
  local samples, divisor = math.max(math.ceil(seconds * rate), 2), 2
  while divisor * divisor <= samples do
    if samples % divisor == 0 then samples, divisor = samples + 1, 1 end
    divisor = divisor + 1
  end
  return samples / rate
end

---All-passes that make one echo many. They lose as much in a second as the lines do.
local function diffuse(x, times, slope)
  for _, seconds in ipairs(times) do
    local time, v = prime_time(seconds), wire()
    local late = exp(slope * time) * delay(v, time)
    x = late - 0.65 * v:from(x + 0.65 * late)
  end
  return x
end

---A one-pole whose gain is `low` at 0 Hz, and `ratio` times that at 5 kHz.
local function absorb(x, low, ratio)
  local bend = 1 - math.cos(2 * math.pi * math.min(5000 / rate, 0.25))
  local b = 2 * ratio / (ratio + sqrt(ratio ^ 2 + 2 * max(1 - ratio ^ 2, 0) / bend))
  return onepole(x, low * b, b - 1)
end

---Each signal into all the others, in place. It raises their power by their number.
local function hadamard(x)
  for level = 0, math.floor(math.log(#x, 2)) - 1 do
    local step = 1 << level
    for i = 1, #x do
      if (i - 1) & step == 0 then x[i], x[i + step] = x[i] + x[i + step], x[i] - x[i + step] end
    end
  end
  return x
end

define {
  name = "reverb",
  category = "Effects",
  summary = "Stereo reverberation, with no dry signal.",
  help = "Gives a list of two channels. The input is diffused, and then goes round 16 delays that "
    .. "feed each other. With no `damping`, every frequency falls by 60 dB in `time`, and for a "
    .. "time of 1 s or more noise comes out within 3 dB of its level.",
  example = [[
local pluck = 0.3 * saw(330):lowpass(2000) * decay(metro(0.5), 0.3)
return pluck + 0.5 * reverb(pluck, 2.5)]],
  parameters = {
    { "x", "the input; channels go to its left and right in turn", takes = "channels" },
    { "time", "of a fall by 60 dB", unit = "seconds", low = 0.05, high = 1000 },
    { "damping", "at 5 kHz the time is (1 − 0.9·damping) × `time`", option = true, default = 0.5,
      low = 0, high = 1 },
    { "size", "scales the delays, which are 16 to 220 ms", takes = "number", option = true,
      default = 1, low = 0.1, high = 4 },
  },
  build = function(x, time, damping, size)
    local slope = math.log(0.001) / time -- of the log of the level, in a second
    local extra_slope = slope / (1 - 0.9 * damping) - slope
    local times, total = {}, 0
    for i = 1, LINES do
      times[i] = prime_time(size * SHORTEST * (LONGEST / SHORTEST) ^ ((i - 1) / (LINES - 1)))
      total = total + times[i]
    end

    local gain, sides = sqrt(-2 * slope * total / LINES), {}
    for i, channel in ipairs(list(x)) do
      local side = (i - 1) % 2 + 1
      sides[side] = sides[side] and sides[side] + channel or channel
    end
    for side, input in ipairs(sides) do
      sides[side] = diffuse(gain * input, DIFFUSERS[side], slope)
    end

    local wires, lines = {}, {}
    for i, seconds in ipairs(times) do
      wires[i] = wire()
      local low = exp(slope * seconds) / math.sqrt(LINES)
      lines[i] = absorb(delay(wires[i], seconds), low, exp(max(extra_slope * seconds, -20)))
    end
    hadamard(lines)
    for i, y in ipairs(lines) do wires[i]:from(y + sides[i // 2 % #sides + 1]) end
    return { lines[11], lines[12] } -- these differ in the sign of every other line
  end,
}
