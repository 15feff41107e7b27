local CENTRES, SWING = { 0.011, 0.015 }, 0.005 -- seconds

define {
  name = "chorus",
  category = "Effects",
  summary = "Stereo chorus.",
  help = "Gives a list of two channels. Each is (1 − mix)·x + mix·wet, where wet is x delayed by "
    .. "11 or 15 ms, and by up to 5 ms more or less as a sine moves. The two sines are 90° apart.",
  example = "return chorus(0.3 * saw(110):lowpass(2000))",
  parameters = {
    { "x", "the input, mono or stereo", takes = "channels" },
    { "depth", "how far the delays move", option = true, default = 0.5, low = 0, high = 1 },
    { "speed", "of the sines", unit = "Hz", option = true, default = 0.6, low = 0, high = 100 },
    { "mix", "the share of the wet signal", option = true, default = 0.5, low = 0, high = 1 },
  },
  build = function(x, depth, speed, mix)
    if #list(x) > 2 then error("chorus: 'x' has over two channels; 'mix' sums a list", 0) end
    local times = SWING * depth * sine(speed, { phase = { 0, math.pi / 2 } }) + CENTRES
    local wet = delay(x, times, { min = CENTRES[1] - SWING, max = CENTRES[2] + SWING })
    return (1 - mix) * x + mix * wet
  end,
}
