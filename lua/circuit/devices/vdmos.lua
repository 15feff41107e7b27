-- The vertical MOSFET of LTspice and ngspice, as which most discrete ones are modelled.
local functions = require "instanter.circuit.functions"
local physics = require "instanter.circuit.devices.physics"

local plus, times = physics.plus, physics.times
local softplus, atan = functions["ln(1 + exp)"][2], functions.atan[2]

local DEFAULTS = {
  vto = 0, kp = 1, lambda = 0, theta = 0, mtriode = 1, ksubthres = 0.1, subshift = 0,
  rd = 0, rs = 0, rg = 0, rb = 0, rds = 0, cgs = 0, cgdmin = 0, cgdmax = 0, a = 1,
  is = 1e-14, n = 1, tt = 0, cjo = 0, vj = 0.8, m = 0.5, fc = 0.5, eg = 1.11, xti = 3,
  tnom = false, mu = -1.5, tcvth = 0, pchan = 0, nchan = 0,
  ron = 0, -- a maker's note
}

local function channel(p, beta, vto, vgs, vgd)
  local vds = vgs - vgd
  local drive = p.ksubthres * softplus((max(vgs, vgd) - (vto + p.subshift)) / p.ksubthres)
  local drop = clip(p.mtriode * vds, -drive, drive)
  -- Far outside its range, either factor would change sign and offer a false solution.
  local gain = times(beta, plus(1, times(p.lambda, max(vds, -2))))
  if p.theta ~= 0 then gain = gain / max(1 + p.theta * vgs, 0.1) end
  return gain * drop * (drive - abs(drop) / 2)
end

local function gate_to_drain(p, vgd)
  if p.cgdmax == p.cgdmin then return p.cgdmax end
  local swing = (p.cgdmax - p.cgdmin) / (1 + math.pi / 2)
  return p.cgdmax - swing + swing * choose(vgd, tanh(p.a * vgd), atan(p.a * vgd))
end

local function body_diode(network, part, p, copies, heat, across)
  local v = physics.gentle(across)
  local current =
    physics.current(v, times(p.is, copies * physics.growth(heat, p, p.n)), p.n * heat.vt)
  local vj, cjo = physics.heated(heat, p.vj, times(p.cjo, copies), p.m)
  local charge = plus(times(p.tt, current), physics.depletion(v, cjo, vj, p.m, p.fc))
  return plus(current + network.gmin * across, network:slope(charge, part.key))
end

---@param part Part whose nodes have been read
---@param model Model
return function(part, model)
  local drain, gate, source = table.unpack(part.terminals)
  local options = part:options({ m = 1, temp = false, dtemp = 0 })
  return function(network)
    local p, o = model:values(DEFAULTS), options()
    local turned, heat = p.pchan ~= 0 or model.kind == "vdmosp", physics.heat(part, o, p)
    local across, flow = physics.polarity(network, turned)
    local function behind(node, ohms, role)
      return network:behind(node, times(ohms, 1 / o.m), part, role)
    end
    local d, g, s = behind(drain, p.rd, "d"), behind(gate, p.rg, "g"), behind(source, p.rs, "s")
    local body = behind(source, p.rb, "body")

    local vto = (turned and -p.vto or p.vto) - p.tcvth * heat.rise
    local id = channel(p, p.kp * o.m * heat.ratio ^ p.mu, vto, across(g, s), across(g, d))
    flow(d, s, id)
    flow(body, drain, body_diode(network, part, p, o.m, heat, across(body, drain)))
    if p.rds ~= 0 then network:resistor(drain, source, p.rds / o.m) end
    network:capacitor(g, s, times(p.cgs, o.m), part.key .. "#gs")
    network:capacitor(g, d, times(gate_to_drain(p, across(g, d)), o.m), part.key .. "#gd")
    network.show(part, "id", turned and -id or id)
  end
end
