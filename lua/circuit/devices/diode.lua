-- D anode cathode model: Shockley's law, with recombination, high injection, breakdown and charge.
local junction = require("instanter.host").nodes.junction
local physics = require "instanter.circuit.devices.physics"

local plus, times = physics.plus, physics.times

local DEFAULTS = {
  is = 1e-14, n = 1, rs = 0, isr = 0, nr = 1, ikf = 0, ikr = 0, bv = 0, ibv = 1e-3, nbv = false,
  tt = 0, cjo = 0, vj = 1, m = 0.5, fc = 0.5,
  eg = 1.11, xti = 3, trs = 0, trs2 = 0, tcv = 0, tnom = false,
  js = "is", ik = "ikf", cj0 = "cjo", cj = "cjo", pb = "vj", mj = "m", trs1 = "trs", tref = "tnom",
  ib = "ibv", ron = false, roff = false, vfwd = false, vrev = false,
}

-- Where the reverse exponential starts, so that the current at BV is IBV.
local function breakdown_knee(bv, ibv, is, vt, nbv)
  local knee = bv - nbv * vt * log(1 + ibv / is)
  for _ = 1, 4 do knee = bv - nbv * vt * log(max(ibv / is + 1 - knee / vt, 1)) end
  return choose(ibv - is * bv / vt, knee, bv)
end

local function recombination(v, p, isr, vt, vj)
  if isr == 0 then return 0 end
  v = max(v, -3 * p.n * vt)
  return junction(v, isr, p.nr * vt) * ((1 - v / vj) ^ 2 + 0.005) ^ (p.m / 2)
end

local function past_knee(i, onward, knee)
  return i / (1 + sqrt(max(onward, 1e-18) * physics.inverse(knee)))
end

local function spice_diode(network, part, across, p, o, heat)
  local v, size, vt = physics.gentle(across), o.area * o.m, heat.vt
  local is = max(p.is, 1e-28) * size * physics.growth(heat, p, p.n)
  p.m = min(p.m, 0.9)
  local vj, cjo = physics.heated(heat, p.vj, times(p.cjo, size), p.m)
  vj = min(vj, 1 / max(p.fc, 1e-9))
  local isr = times(p.isr, size * physics.growth(heat, p, p.nr))
  local i = plus(physics.current(v, is, p.n * vt), recombination(v, p, isr, vt, vj))
  if p.bv ~= 0 then
    local nbv = p.nbv or p.n
    local knee = breakdown_knee(abs(p.bv) - p.tcv * heat.rise, p.ibv * o.m, is, vt, nbv)
    i = i - (junction(-(v + knee), is, nbv * vt) + is)
  end
  if p.ikf ~= 0 then i = past_knee(i, i, p.ikf * size) end
  if p.ikr ~= 0 then i = past_knee(i, -i, p.ikr * size) end
  local charge = plus(times(p.tt, i), physics.depletion(v, cjo, vj, p.m, p.fc))
  return plus(i + network.gmin * across, network:slope(charge, part.key))
end

-- LTspice's diode of straight lines.
local function ideal_diode(v, p)
  local on, off = 1 / (p.ron or 1), 1 / (p.roff or 1e12)
  local i = off * v + (on - off) * max(v - (p.vfwd or 0), 0)
  return p.vrev and i + (on - off) * min(v + p.vrev, 0) or i
end

---@param part Part
return function(part)
  local anode, cathode = part:nodes(2)
  local model = part:model("d")
  local options = part:options(physics.OPTIONS, { area = part:values()[1] })
  part.nonlinear = true
  return function(network)
    local p, o = model:values(DEFAULTS), options()
    local heat = physics.heat(part, o, p)
    local ohms = times(p.rs, (1 + p.trs * heat.rise + p.trs2 * heat.rise ^ 2) / (o.area * o.m))
    local inner = network:behind(anode, ohms, part, "anode")
    local v = network:across(inner, cathode)
    part.carried = (p.ron or p.roff or p.vfwd) and ideal_diode(v, p)
      or spice_diode(network, part, v, p, o, heat)
    network:flow(inner, cathode, part.carried)
    network.show(part, "i", part.carried)
  end
end
