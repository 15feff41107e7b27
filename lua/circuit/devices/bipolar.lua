-- Q collector base emitter [substrate] model: Gummel and Poon's transistor.
local physics = require "instanter.circuit.devices.physics"

local gentle, plus, times, inverse = physics.gentle, physics.plus, physics.times, physics.inverse

local DEFAULTS = {
  is = 1e-16, bf = 100, nf = 1, vaf = 0, ikf = 0, ise = 0, ne = 1.5, nkf = 0.5,
  br = 1, nr = 1, var = 0, ikr = 0, isc = 0, nc = 2,
  rb = 0, rbm = false, irb = 0, re = 0, rc = 0,
  cje = 0, vje = 0.75, mje = 0.33, cjc = 0, vjc = 0.75, mjc = 0.33, xcjc = 1, fc = 0.5,
  cjs = 0, vjs = 0.75, mjs = 0, tf = 0, xtf = 0, vtf = 0, itf = 0, tr = 0,
  eg = 1.11, xti = 3, xtb = 0, tnom = false, trb1 = 0, trm1 = 0, tre1 = 0, trc1 = 0,
  va = "vaf", vb = "var", ik = "ikf", nk = "nkf", pe = "vje", me = "mje", pc = "vjc", mc = "mjc",
  ccs = "cjs", csub = "cjs", ps = "vjs", ms = "mjs", c2 = "ise", c4 = "isc", tref = "tnom",
}

-- The parameters of this one transistor: at its size, and its temperature.
local function adjust(p, size, heat)
  local gain = heat.ratio ^ p.xtb
  for leak, n in pairs({ ise = p.ne, isc = p.nc }) do
    -- Old models give the leakage as a multiple of IS.
    if type(p[leak]) == "number" and p[leak] > 1e-4 then p[leak] = p[leak] * p.is end
    p[leak] = times(p[leak], physics.growth(heat, p, n) / gain)
  end
  p.is, p.bf, p.br = p.is * physics.growth(heat, p, 1), p.bf * gain, p.br * gain
  p.rbm = p.rbm or p.rb
  p.modulated = p.rbm ~= p.rb
  for name, drift in pairs({ rb = p.trb1, rbm = p.trm1, re = p.tre1, rc = p.trc1 }) do
    p[name] = times(p[name], (1 + drift * heat.rise) / size)
  end
  for _, name in ipairs({ "is", "ise", "isc", "ikf", "ikr", "irb", "itf", "cje", "cjc", "cjs" }) do
    p[name] = times(p[name], size)
  end
  p.vje, p.cje = physics.heated(heat, p.vje, p.cje, p.mje)
  p.vjc, p.cjc = physics.heated(heat, p.vjc, p.cjc, p.mjc)
  p.vjs, p.cjs = physics.heated(heat, p.vjs, p.cjs, p.mjs)
  return p
end

-- 1/qb: what the Early effect and high injection leave of the current.
local function transport(p, vbe, vbc, forward, reverse)
  local early = plus(1, plus(times(vbc, -inverse(p.vaf)), times(vbe, -inverse(p.var))))
  local injection = plus(times(forward, inverse(p.ikf)), times(reverse, inverse(p.ikr)))
  if injection == 0 then return early end
  local crowding = max(1 + 4 * injection, 1e-12)
  return 2 * early / (1 + (p.nkf == 0.5 and sqrt(crowding) or crowding ^ p.nkf))
end

-- It falls from RB to RBM as the current grows.
local function base_resistance(p, ib, share)
  if p.irb == 0 then return p.rbm + (p.rb - p.rbm) * share end
  local x = max(ib / p.irb, 1e-9)
  local z = 14.59025 / 2.4317 * sqrt(x) / (1 + sqrt(1 + 14.59025 * x))
  local t = tan(z)
  return p.rbm + 3 * (p.rb - p.rbm) * (t - z) / (z * t * t)
end

local FAR = 50

local function diffusion_charge(p, vbe, vbc, forward, share)
  if p.tf == 0 then return 0 end
  local slowing = p.xtf
  if slowing ~= 0 and p.vtf ~= 0 then
    -- The solver takes an exponential that nears 1 for a junction's knee, and this is none.
    slowing = slowing * exp(FAR) * exp(min(vbc * (inverse(p.vtf) / 1.44), FAR) - FAR)
  end
  if slowing ~= 0 and p.itf ~= 0 then
    local current = max(forward, 0)
    slowing = slowing * (current / (current + p.itf)) ^ 2
  end
  local factor = times(plus(1, slowing), share)
  return p.tf * (factor == 1 and forward or forward * choose(vbe, factor, 1))
end

local function stamp(network, part, turned, p, vt)
  local across, flow = physics.polarity(network, turned)
  local collector, base, emitter, substrate = table.unpack(part.terminals)
  local c, e = network:behind(collector, p.rc, part, "c"), network:behind(emitter, p.re, part, "e")
  local modulated = p.modulated and p.rb ~= 0
  local b = modulated and network:inner(part, "b") or network:behind(base, p.rb, part, "b")
  local vbe, vbc = gentle(across(b, e)), gentle(across(b, c))

  local forward = physics.current(vbe, p.is, p.nf * vt)
  local reverse = physics.current(vbc, p.is, p.nr * vt)
  local share = transport(p, vbe, vbc, forward, reverse)
  local ice = times(forward - reverse, share)
  local ibe = plus(forward * (1 / p.bf), physics.current(vbe, p.ise, p.ne * vt))
  local ibc = plus(reverse * (1 / p.br), physics.current(vbc, p.isc, p.nc * vt))
  if modulated then network:resistor(base, b, base_resistance(p, ibe + ibc, share)) end
  flow(c, e, ice)
  ibe, ibc = ibe + network.gmin * across(b, e), ibc + network.gmin * across(b, c)

  local function charging(name, charge) return network:slope(charge, part.key .. "#" .. name) end
  local inner_cjc = b == base and p.cjc or times(p.cjc, p.xcjc)
  local qbe = physics.depletion(vbe, p.cje, p.vje, p.mje, p.fc)
  local qbc = physics.depletion(vbc, inner_cjc, p.vjc, p.mjc, p.fc)
  flow(b, e, plus(ibe, charging("be", plus(qbe, diffusion_charge(p, vbe, vbc, forward, share)))))
  flow(b, c, plus(ibc, charging("bc", plus(qbc, times(p.tr, reverse)))))
  if inner_cjc ~= p.cjc then
    local qbx = physics.depletion(gentle(across(base, c)), p.cjc - inner_cjc, p.vjc, p.mjc, p.fc)
    flow(base, c, charging("bx", qbx))
  end
  if p.cjs ~= 0 then
    -- ngspice takes an NPN to be vertical and a PNP lateral: the substrate meets the N region.
    local s, n = substrate or network.ground, turned and b or c
    local qs = physics.depletion(gentle(network:across(s, n)), p.cjs, p.vjs, p.mjs, 0)
    network:flow(s, n, charging("s", qs))
  end
  network.show(part, "ic", turned and ibc - ice or ice - ibc)
  network.show(part, "ib", turned and -(ibe + ibc) or ibe + ibc)
end

---@param part Part
return function(part)
  part:nodes(3)
  if part:sees_extra_node() then part:nodes(1) end
  local model = part:model("npn", "pnp", "lpnp")
  local options = part:options(physics.OPTIONS, { area = part:values()[1] })
  part.nonlinear = true
  return function(network)
    local p, o = model:values(DEFAULTS), options()
    local heat = physics.heat(part, o, p)
    stamp(network, part, model.kind ~= "npn", adjust(p, o.area * o.m, heat), heat.vt)
  end
end
