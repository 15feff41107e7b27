-- SPICE's semi-empirical channel, as which many discrete MOSFETs are modelled.
local silicon = require "instanter.circuit.devices.channels.silicon"

local channel = {
  DEFAULTS = { tox = 1e-7, xj = 0, delta = 0, nfs = 0, eta = 0, theta = 0, vmax = 0, kappa = 0.2 },
}

-- Dang's share of the bulk's charge that the gate controls.
local function short_channel(p, root)
  if p.xj == 0 or not p.nsub then return 1 end
  local layer, overlap = silicon.depth(p) / p.xj * root, p.ld / p.xj
  local corner = 0.0631353 + layer * (0.8013292 - 0.01110777 * layer) + overlap
  return 1 - p.xj / p.length * (corner * sqrt(1 - (layer / (1 + layer)) ^ 2) - overlap)
end

-- How much the drain's depletion layer shortens the channel, in metres.
local function shortening(p, vds, vdsat, critical)
  local reach, over = p.kappa * silicon.depth(p) ^ 2, max(vds - vdsat, 0)
  if not critical then
    return sqrt(reach * (over + vdsat / 8) + 1e-30) * min(vds / (vdsat + 1e-9), 1) ^ 4
  end
  local field = reach / 2 * critical * (critical + vdsat) / (p.length * (vdsat + 1e-9))
  return reach * over / (field + sqrt(field * field + reach * over) + 1e-30)
end

function channel.current(p, vgs, vds, vbs)
  local threshold, body, swing = p.built_in, 1, 1
  if p.eta ~= 0 then threshold = threshold - p.eta * 8.15e-22 / (p.cox * p.length ^ 3) * vds end
  if p.gamma ~= 0 or p.delta ~= 0 then
    local root = silicon.root(p, vbs)
    local gamma = p.gamma * short_channel(p, root)
    local narrow = p.delta * math.pi / 2 * silicon.PERMITTIVITY / (p.cox * p.width)
    threshold = threshold + root * (gamma + narrow * root)
    body, swing = 1 + gamma / (4 * root) + narrow, 1 + (gamma / root + narrow) / 2
  end
  local von, gate, weak = threshold, max(vgs, threshold), 1
  if p.nfs ~= 0 then von, gate, weak = silicon.weak_inversion(p, vgs, threshold, swing) end

  local drive = gate - threshold
  local slowing, vdsat = p.theta == 0 and 1 or 1 + p.theta * drive, drive / body
  local critical = p.vmax ~= 0 and p.length * p.vmax / (p.uo * 1e-4) * slowing
  if critical then vdsat = vdsat + critical - sqrt(vdsat * vdsat + critical * critical) end
  local drop = min(vds, vdsat)
  if critical then slowing = slowing * (1 + drop / critical) end
  local id = p.beta * weak * (drive - body / 2 * drop) * drop / slowing
  if not p.nsub then return id, von, vdsat end
  local lost = shortening(p, vds, vdsat, critical) / p.length
  return id * choose(lost - 0.5, 4 * lost, 1 / (1 - min(lost, 0.5))), von, vdsat
end

return channel
