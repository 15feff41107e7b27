define {
  name = "shift",
  category = "Effects",
  summary = "Frequency shifter: adds the same number of Hz to each partial.",
  help = "re·cos θ − im·sin θ, where re and im are from `hilbert` and θ turns `hz` times a second. "
    .. "Over the band of `hilbert`, the image is at least 63 dB down.",
  example = "return shift(0.3 * saw(110):lowpass(1500), 30 * sine(0.1))",
  parameters = { { "x", "the input" }, { "hz", "the shift; under 0 it is down", unit = "Hz" } },
  build = function(x, hz)
    local h = hilbert(x)
    return h.re * sine(hz, { phase = math.pi / 2 }) - h.im * sine(hz)
  end,
}
