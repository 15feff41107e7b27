local call = require "instanter.circuit.call"

define {
  name = "circuit",
  category = "Circuits",
  summary = "Runs a SPICE netlist.",
  help = "x, in volts, replaces one of the netlist's sources, and the result is a node's "
    .. "voltage, DC included. It starts at its operating point. It reads R, C, L, K, V, I, E, F, "
    .. "G, H, B, D, Q, J, M, S, W, X and KiCad's pots, as ngspice defines them. "
    .. "These parts need no definition: "
    .. "the diodes 1N4148, 1N914, 1N4001, 1N34A and LED (red); the transistors 2N3904, 2N3906, "
    .. "2N5088 and BC547; the FETs J201, 2N5457 and 2N7000; `X plus minus high low out opamp`, "
    .. "or `X minus plus out opamp` with no supplies; "
    .. "and `X plate grid cathode 12AX7` or 12AU7.",
  example = [=[
local clipper = [[
Vin in 0
R1 in out 2.2k
C1 out 0 10n
D1 out 0 1N4148
D2 0 out 1N4148
]]
return 0.4 * circuit(2 * sine(110), clipper, { set = { R1 = 6000 + 5000 * sine(0.5) } })]=],
  parameters = {
    { "x", "the input, in volts", takes = "channels" },
    { "netlist", "a path beside the patch or, if it holds a line break, the text", takes = "text" },
    {
      "input",
      "the source that x replaces: by default `Vin`, else the only one with a SIN, AC or file "
        .. "drive. A list of names takes a list of signals",
      option = true, takes = "any", kind = "name or list",
    },
    {
      "output",
      "the node whose voltage is returned, or a list of them: by default `out`, `output` or `vout`",
      option = true, takes = "any", kind = "name or list",
    },
    {
      "set",
      "numbers or signals for `.param`s, for R, C, L, V and I by their names, and for KiCad's pots",
      option = true, takes = "any", kind = "table",
    },
  },
  build = function(x, netlist, input, output, set)
    return call { x = x, netlist = netlist, input = input, output = output, set = set }
  end,
}
