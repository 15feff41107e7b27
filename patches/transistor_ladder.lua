-- A bass line through a ladder filter of ten transistors, from its SPICE netlist.
local netlist = [[
.param cutoff=800 res=0.7
Vin    in    0
Vrail  rail  0     10

* The current sets each transistor's resistance, and so the cutoff: I = 8 pi f C kT/q.
Itail  tail  0     {8 * pi * cutoff * 47n * 25.86m}

* The input and the feedback tip the current between the two sides.
Bleft  left  0     V=2 + 0.03 * v(in)
Bright right 0     V=2 + 4 * res * v(r4, l4)
Q1     l1    left  tail matched
Q2     r1    right tail matched

.subckt rung l r lnext rnext volts=0
Vbase  base  0     {volts}
C      l     r     47n
Ql     lnext base  l matched
Qr     rnext base  r matched
.ends
X1     l1 r1 l2 r2     rung volts=3.5
X2     l2 r2 l3 r3     rung volts=5
X3     l3 r3 l4 r4     rung volts=6.5
X4     l4 r4 rail rail rung volts=8

Eout   out   0     r4 l4 30
.model matched NPN(IS=10f BF=400)
]]

local step = metro(7)
local pitch = smooth(mtof(seq(step, { 33, 33, 45, 33, 36, 33, 43, 40 })), 0.01)
local accent = seq(step, { 1, 0.3, 0.6, 0.3, 1, 0.3, 0.3 })
local sweep = 1 + 8 * smooth(accent * decay(step, 0.4), 0.002)

local knobs = {
  cutoff = param("cutoff", 300, { min = 50, max = 1500 }) * sweep,
  res = param("res", 0.75, { min = 0, max = 1.1 }),
}
local function filter(x) return circuit(x, netlist, { set = knobs }) end

return 0.8 * oversample(2, filter, saw(pitch)):highpass(20)
