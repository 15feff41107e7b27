-- A valve preamp from its SPICE netlist: two 12AX7 stages, a follower and a three-knob tone stack.
local netlist = [[
.param gain=0.6 treble=0.6 middle=0.5 bass=0.4
Vin    in     0
Vht    ht     0      300

Rstop  in     grid1  34k
X1     plate1 grid1  cathode1 12AX7
Rp1    ht     plate1 100k
Rk1    cathode1 0    1.5k
Ck1    cathode1 0    4.7u
Cc     plate1 top    22n
Rhigh  top    wiper  {1meg * (1 - gain * gain)}
Rlow   wiper  0      {1meg * gain * gain}

Rmix   wiper  grid2  220k
X2     plate2 grid2  cathode2 12AX7
Rp2    ht     plate2 100k
Rk2    cathode2 0    820

* The follower's grid draws current on the peaks, which rounds them.
X3     ht     plate2 stack 12AX7
Rk3    stack  0      100k

Ctreble stack t      250p
Rslope stack  slope  56k
Cbass  slope  b      22n
Cmid   slope  m      22n
Rt1    t      out    {250k * (1 - treble)}
Rt2    out    b      {250k * treble}
Rbass  b      m      {1meg * bass * bass}
Rmid   m      0      {25k * middle}
Rload  out    0      1meg
]]

local knobs = {}
for name, value in pairs { gain = 0.6, treble = 0.6, middle = 0.5, bass = 0.4 } do
  knobs[name] = param(name, value, { min = 0, max = 1 })
end
local function preamp(x) return circuit(x, netlist, { set = knobs }) end

-- For a real guitar, put 0.3 * input() here.
local pick = metro(2)
local root = mtof(seq(pick, { 45, 45, 48, 50, 45, 45, 43, 40 }))
local strings = (saw(root) + saw(1.498 * root)):lowpass(1500)
local guitar = 0.15 * strings * smooth(decay(pick, 1.2), 0.002)

-- The output is tens of volts.
return oversample(4, preamp, guitar):lowpass(4500) / 130
