-- A Big Muff from its SPICE netlist: four transistors, two of which clip.
local netlist = [[
.param sustain=0.8 tone=0.4
Vin    in    0
Vbat   rail  0     9
.global rail

* One transistor with feedback from its collector. With diodes in that path, it clips.
.subckt stage from collector series=10k clips=1
Cin    from  coupled   100n
Rin    coupled base    {series}
Rbase  base  0         100k
Rback  base  collector 470k
Cback  base  collector 470p
Rload  rail  collector 12k
Rfoot  emitter 0       120
Q      collector base emitter silicon
.if (clips)
Cclip  base  clip      1u
D1     clip  collector signal
D2     collector clip  signal
.endif
.ends

Xboost in    boosted stage series=39k clips=0
Cpot   boosted top   1u
Rhigh  top   wiper   {100k * (1 - sustain * sustain)}
Rlow   wiper 0       {100k * sustain * sustain + 1k}
Xfirst wiper first   stage
Xsecond first second stage

* The tone pot fades between a low-pass and a high-pass, which leaves a scoop between them.
Rdark  second dark   39k
Cdark  dark  0       10n
Cthin  second thin   4n
Rthin  thin  0       22k
Rleft  dark  blend   {100k * tone}
Rright blend thin    {100k * (1 - tone)}

Clast  blend base    100n
Rup    rail  base    430k
Rdown  base  0       100k
Qlast  loud  base    foot silicon
Rloud  rail  loud    15k
Rfoot  foot  0       3.3k
Cout   loud  out     100n
Rload  out   0       100k

.model silicon NPN(IS=20f BF=500 BR=3 VAF=70)
.model signal D(IS=3n N=1.8)
]]

local knobs = {
  sustain = param("sustain", 0.8, { min = 0, max = 1 }),
  tone = param("tone", 0.4, { min = 0, max = 1 }),
}
local function pedal(x) return circuit(x, netlist, { set = knobs }) end

-- For a real guitar, put 0.2 * input() here.
local strum = metro(1)
local root = mtof(seq(strum, { 38, 41, 36, 43 }))
local strings = triangle(root) + triangle(1.498 * root) + 0.5 * triangle(2.003 * root)
local guitar = 0.05 * strings * smooth(decay(strum, 2), 0.003)

return 0.3 * oversample(4, pedal, guitar):lowpass(4500)
