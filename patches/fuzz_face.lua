-- A Fuzz Face from its SPICE netlist: two germanium transistors, and a riff that cleans up.
local netlist = [[
.param fuzz=0.9
Vin    in     0
Vbat   rail   0       -9
* The fuzz loads the pickup, so that is part of the circuit.
Lcoil  in     coil    2.5
Rcoil  coil   jack    7k
Ccable jack   0       500p
Cin    jack   base    2.2u
Q1     drive  base    0        early
Rc1    rail   drive   33k
Q2     sink   drive   emitter  late
Rtop   rail   tap     470
Rc2    tap    sink    8.2k
Rbias  emitter base   100k
Rhigh  emitter wiper  {1k * (1 - fuzz)}
Rlow   wiper  0       {1k * fuzz}
Cfuzz  wiper  0       22u
Cout   tap    out     10n
Rload  out    0       500k
.model early PNP(IS=0.5u BF=75 BR=8 VAF=60 CJC=40p MJC=0)
.model late  PNP(IS=0.5u BF=115 BR=8 VAF=60 CJC=40p MJC=0)
]]

local fuzz = param("fuzz", 0.9, { min = 0, max = 1 })
local function pedal(x) return circuit(x, netlist, { set = { fuzz = fuzz } }) end

-- For a real guitar, put 0.2 * input() here.
local pick = metro(2)
local pitch = mtof(seq(pick, { 40, 43, 45, 40, 43, 46, 45, 38 }))
local strings = triangle(pitch) + 0.6 * triangle(1.5 * pitch)
local guitar = 0.1 * strings * smooth(decay(pick, 0.9), 0.002)

return oversample(4, pedal, guitar):lowpass(4500)
