-- Grove and Frohman's channel, with the bulk's charge along it. VMAX is left out.
local silicon = require "instanter.circuit.devices.channels.silicon"

local channel = {
  DEFAULTS = { tox = 1e-7, xj = 0, delta = 0, nfs = 0, ucrit = 1e4, uexp = 0, neff = 1, utra = 0 },
}

-- The body effect, less the charge that source and drain take over in a short channel.
local function body_effect(p, source, drain)
  if p.xj == 0 or not p.nsub then return p.gamma, 0 end
  local depth = silicon.depth(p)
  local near, far = sqrt(1 + 2 * depth / p.xj * source), sqrt(1 + 2 * depth / p.xj * drain)
  local slope = p.gamma * depth / (4 * p.length) * (1 / (near * source) + 1 / (far * drain))
  return p.gamma * (1 - p.xj / (2 * p.length) * (near + far - 2)), slope
end

local function saturation(drive, gamma, bulk)
  if gamma == 0 then return max(drive, 0) end
  return max(drive + gamma * (gamma / 2 - sqrt(max(gamma * gamma / 4 + drive + bulk, 1e-12))), 0)
end

-- The share of the channel that the drain's depletion layer leaves.
local function remaining(p, vds, vdsat)
  local lost = p.lambda * vds
  if p.lambda == 0 then
    if not p.nsub then return 1 end
    local over = (vds - vdsat) / 4
    lost = silicon.depth(p) / p.length * sqrt(max(over + sqrt(1 + over * over), 1e-12))
  end
  local least = (p.nsub and silicon.depth(p) * sqrt(p.pb) or 0.25e-6) / p.length
  local short = max(lost - (1 - least), 0)
  return (1 - lost + short) / (1 + short / least)
end

function channel.current(p, vgs, vds, vbs)
  local narrow = p.delta == 0 and 0
    or p.delta * math.pi / 4 * silicon.PERMITTIVITY / (p.cox * p.width)
  local eta, bulk = 1 + narrow, p.phi - vbs
  local built_in = narrow == 0 and p.built_in or p.built_in + narrow * bulk
  local von, gamma, swing = built_in, 0, eta
  local source = silicon.root(p, vbs)
  if p.gamma ~= 0 then
    local slope
    gamma, slope = body_effect(p, source, silicon.root(p, vbs - vds))
    von, swing = von + gamma * source, swing + gamma / (2 * source) - slope * source
  end
  local gate, weak = vgs, 1
  if p.nfs ~= 0 then von, gate, weak = silicon.weak_inversion(p, vgs, von, swing) end

  local vdsat = saturation((gate - built_in) / eta, gamma == 0 and 0 or gamma / eta, bulk)
  local drop = min(vds, vdsat)
  local id = (gate - built_in - eta / 2 * drop) * drop
  if gamma ~= 0 then id = id - gamma / 1.5 * (silicon.root(p, vbs - drop) ^ 3 - source ^ 3) end
  if p.uexp ~= 0 then
    local critical = p.ucrit * 100 * silicon.PERMITTIVITY / p.cox
    id = id * (critical / max(vgs - von, critical)) ^ p.uexp
  end
  return p.beta * weak * id / remaining(p, vds, vdsat), von, vdsat
end

return channel
