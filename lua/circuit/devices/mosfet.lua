-- M drain gate source bulk model: SPICE's levels 1 to 3, with Meyer's capacitances.
local physics = require "instanter.circuit.devices.physics"
local silicon = require "instanter.circuit.devices.channels.silicon"

local plus, times = physics.plus, physics.times

local DEFAULTS = {
  vto = false, kp = false, gamma = false, phi = false, lambda = 0, rd = false, rs = false, rsh = 0,
  is = 1e-14, js = 0, cbd = false, cbs = false, cj = 0, mj = 0.5, cjsw = 0, mjsw = 0.5, pb = 0.8,
  fc = 0.5, cgso = 0, cgdo = 0, cgbo = 0, tox = 0, uo = 600, tnom = false, l = 1e-4, w = 1e-4,
  ld = 0, nsub = false, nss = 0, tpg = 1, level = 1, vt0 = "vto", u0 = "uo",
}

local OPTIONS = {
  l = false, w = false, ad = 0, as = 0, pd = 0, ps = 0, nrd = 1, nrs = 1, m = 1, temp = false,
  dtemp = 0,
}

local LEVELS = { "level1", "level2", "level3" }

local OXIDE = 3.9 * 8.854214871e-12 -- farads a metre
local INTRINSIC = 1.45e10 -- carriers a cubic centimetre

-- What is not given follows from the process, where the model describes that.
local function complete(p, heat, sign, cox)
  if p.nsub and cox ~= 0 then
    p.phi = p.phi or max(2 * heat.vt / heat.ratio * log(p.nsub / INTRINSIC), 0.1)
    p.gamma = p.gamma or 2 * silicon.PERMITTIVITY / (silicon.depth(p) * cox)
    local half_gap = physics.gap(heat.nominal) / 2
    local gate = p.tpg == 0 and -0.05 - half_gap or -sign * p.tpg * half_gap
    local flat_band = gate - sign * p.phi / 2 - p.nss * 1e4 * silicon.ELECTRON / cox
    p.vto = p.vto or flat_band + sign * (p.gamma * sqrt(p.phi) + p.phi)
  end
  p.vto, p.gamma, p.phi = p.vto or 0, p.gamma or 0, p.phi or 0.6
  p.kp = p.kp or cox ~= 0 and p.uo * 1e-4 * cox or 2e-5
end

-- The threshold less its body effect, and the surface's potential, at the device's temperature.
local function heated(p, heat, sign)
  local phi = physics.heated(heat, p.phi, 0, 0)
  local drift = sign * (physics.gap(heat.nominal) - physics.gap(heat.kelvin)) / 2
    + (phi - p.phi) / 2
  return sign * p.vto - p.gamma * sqrt(p.phi) + drift, phi
end

-- The gate's shares of the oxide's capacitance: to the channel's two ends, and to the bulk.
local function meyer(drive, vds, vdsat, phi)
  local saturation = max(vdsat, 0.025)
  local left = max(saturation - vds, 0)
  local whole, sum = 2 / 3 * clip(1 + 2 * drive / phi, 0, 1), (saturation + left) ^ 2
  return whole * (1 - left * left / sum),
    whole * (1 - saturation ^ 2 / sum),
    clip(-drive / phi, 0, 1)
end

local function bulk_junction(network, part, p, o, heat, across, side)
  local v = physics.gentle(across)
  local area, edge, given = o["a" .. side], o["p" .. side], p["cb" .. side]
  local is = p.js ~= 0 and o.ad ~= 0 and o.as ~= 0 and p.js * area or p.is
  local growth = exp((physics.gap(heat.nominal) * heat.ratio - physics.gap(heat.kelvin)) / heat.vt)
  local pb, bottom = physics.heated(heat, p.pb, times(given or times(p.cj, area), o.m), p.mj)
  local _, wall = physics.heated(heat, p.pb, times(times(p.cjsw, edge), o.m), p.mjsw)
  local charge =
    plus(physics.depletion(v, bottom, pb, p.mj, p.fc), physics.depletion(v, wall, pb, p.mjsw, p.fc))
  local current = physics.current(v, times(is, o.m * growth), heat.vt) + network.gmin * across
  return plus(current, network:slope(charge, part.key .. "#b" .. side))
end

local function stamp(network, part, channel, turned, p, o)
  local across, flow = physics.polarity(network, turned)
  local drain, gate, source, bulk = table.unpack(part.terminals)
  local d = network:behind(drain, times(p.rd or times(p.rsh, o.nrd), 1 / o.m), part, "d")
  local s = network:behind(source, times(p.rs or times(p.rsh, o.nrs), 1 / o.m), part, "s")
  local heat, width, length = physics.heat(part, o, p), (o.w or p.w) * o.m, (o.l or p.l) - 2 * p.ld
  local cox = times(OXIDE, physics.inverse(p.tox))
  complete(p, heat, turned and -1 or 1, cox)
  p.built_in, p.phi = heated(p, heat, turned and -1 or 1)
  p.beta, p.uo = p.kp * width / length / heat.ratio ^ 1.5, p.uo / heat.ratio ^ 1.5
  p.width, p.length, p.cox, p.vt = width / o.m, length, cox, heat.vt

  local vgs, vgd, vbs, vbd = across(gate, s), across(gate, d), across(bulk, s), across(bulk, d)
  local vds, top = vgs - vgd, max(vgs, vgd)
  local onward, von, vdsat = channel.current(p, top, abs(vds), max(vbs, vbd))
  local id = choose(-vds, -onward, onward)
  flow(d, s, id)
  flow(bulk, s, bulk_junction(network, part, p, o, heat, vbs, "s"))
  flow(bulk, d, bulk_junction(network, part, p, o, heat, vbd, "d"))

  local cgs, cgd, cgb = times(p.cgso, width), times(p.cgdo, width), times(p.cgbo, length * o.m)
  if cox ~= 0 then
    local oxide, near, far, deep = cox * width * length, meyer(top - von, abs(vds), vdsat, p.phi)
    cgs, cgd = cgs + oxide * choose(vds, near, far), cgd + oxide * choose(vds, far, near)
    cgb = cgb + oxide * deep
  end
  network:capacitor(gate, s, cgs, part.key .. "#gs")
  network:capacitor(gate, d, cgd, part.key .. "#gd")
  network:capacitor(gate, bulk, cgb, part.key .. "#gb")
  network.show(part, "id", turned and -id or id)
end

-- ngspice's VDMOS may have two more nodes, whose voltages are temperatures.
local function pass_over_heat(part)
  local words = part:words_ahead()
  if (words[4] or ""):lower() ~= "thermal" then return end
  part:warn("self-heating is not modelled, so %s and %s are left open", words[1], words[2])
  part:word("a node")
  part:word("a node")
  return true
end

---@param part Part
return function(part)
  local _, _, source = part:nodes(3)
  local thermal = pass_over_heat(part)
  part.terminals[4] = not thermal and part:sees_extra_node() and part:nodes(1) or source
  local model = part:model("nmos", "pmos", "vdmos", "vdmosn", "vdmosp")
  if thermal then part:word("thermal") end
  part.nonlinear = true
  if model.kind:find("^vdmos") then
    return require("instanter.circuit.devices.vdmos")(part, model)
  end
  local options = part:options(OPTIONS)
  return function(network)
    local written = model:trees().level
    local level = written and part:later(written)(true) or 1
    if not LEVELS[level] then model.fields:fail("a MOSFET of level %g is not modelled", level) end
    local channel = require("instanter.circuit.devices.channels." .. LEVELS[level])
    local defaults = {}
    for _, some in ipairs({ DEFAULTS, channel.DEFAULTS }) do
      for name, default in pairs(some) do defaults[name] = default end
    end
    stamp(network, part, channel, model.kind == "pmos", model:values(defaults), options())
  end
end
