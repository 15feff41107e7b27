-- A Tube Screamer from its SPICE netlist, into a speaker cabinet.
local netlist = [[
.param drive=0.6 tone=0.5
Vin    in     0
Vbat   rail   0      9
Vhalf  half   0      4.5
Cin    in     plus   1u
Rin    plus   half   10k

* Diodes in the feedback clip what is above 720 Hz, and the clean signal rides on that.
Xclip  plus   minus  rail 0 clipped opamp
Rleg   minus  leg    4.7k
Cleg   leg    0      47n
Rdrive minus  clipped {51k + 500k * drive * drive}
Cdrive minus  clipped 51p
D1     minus  clipped 1N4148
D2     clipped minus 1N4148

* The tone pot moves a shunt from one input of an op-amp to the other.
Rdull  clipped dull  1k
Cdull  dull   0      220n
Rbias  dull   half   10k
Xtone  dull   bright rail 0 toned opamp
Rback  bright toned  1k
Rleft  dull   wiper  {20k * tone}
Rright wiper  bright {20k * (1 - tone)}
Cshunt wiper  shunt  220n
Rshunt shunt  0      220
Cout   toned  out    1u
Rload  out    0      100k
]]

local knobs = {
  drive = param("drive", 0.6, { min = 0, max = 1 }),
  tone = param("tone", 0.5, { min = 0, max = 1 }),
}
local function pedal(x) return circuit(x, netlist, { set = knobs }) end

-- A 12-inch speaker: the cone's resonance, its break-up, and little above that. With a recorded
-- response, this is convolve(x, "cabinet.wav").
local function cabinet(x) return x:highpass(90, 1.3):lowpass(2800, 1.8):lowpass(5000) end

-- For a real guitar, put 0.2 * input() here.
local pick = metro(3)
local pitch = mtof(seq(pick, { 57, 60, 62, 64, 62, 60, 57, 55, 52, 55, 57, 57 }))
local guitar = 0.15 * saw(pitch):lowpass(1800) * smooth(decay(pick, 1.2), 0.002)

return 0.5 * cabinet(oversample(4, pedal, guitar))
