-- J drain gate source model: Shichman and Hodges's square law, with a junction at each end.
local physics = require "instanter.circuit.devices.physics"

local plus, times = physics.plus, physics.times

local DEFAULTS = {
  vto = -2, beta = 1e-4, lambda = 0, b = 1, rd = 0, rs = 0, is = 1e-14, cgs = 0, cgd = 0, pb = 1,
  fc = 0.5, tnom = false, tcv = 0, vtotc = false, bex = 0, betatce = false, eg = 1.11, xti = 0,
  vt0 = "vto",
}

local function channel(p, heat, size, vgs, vgd)
  local vto = p.vto + (p.vtotc or -p.tcv) * heat.rise
  local beta = p.beta * size * (p.betatce and 1.01 ^ (p.betatce * heat.rise) or heat.ratio ^ p.bex)
  local function from_end(v)
    local drive = max(v - vto, 0)
    return times(drive * drive, plus(p.b, times((1 - p.b) / (p.pb - p.vto), drive)))
  end
  if p.lambda ~= 0 then beta = beta * (1 + p.lambda * abs(vgs - vgd)) end
  return beta * (from_end(vgs) - from_end(vgd))
end

---@param part Part
return function(part)
  local drain, gate, source = part:nodes(3)
  local model = part:model("njf", "pjf")
  local options = part:options(physics.OPTIONS, { area = part:values()[1] })
  part.nonlinear = true
  return function(network)
    local p, o, turned = model:values(DEFAULTS), options(), model.kind == "pjf"
    local heat, size = physics.heat(part, o, p), o.area * o.m
    local across, flow = physics.polarity(network, turned)
    local d = network:behind(drain, times(p.rd, 1 / size), part, "d")
    local s = network:behind(source, times(p.rs, 1 / size), part, "s")
    local is = times(p.is, size * physics.growth(heat, p, 1))

    local function gate_junction(node, farads, name)
      local v, leak = physics.gentle(across(gate, node), 0.5), network.gmin * across(gate, node)
      local pb, cj = physics.heated(heat, p.pb, times(farads, size), 0.5)
      local charging =
        network:slope(physics.depletion(v, cj, pb, 0.5, min(p.fc, 0.95)), part.key .. name)
      flow(gate, node, plus(physics.current(v, is, heat.vt) + leak, charging))
      return v
    end

    local id =
      channel(p, heat, size, gate_junction(s, p.cgs, "#gs"), gate_junction(d, p.cgd, "#gd"))
    flow(d, s, id)
    network.show(part, "id", turned and -id or id)
  end
end
