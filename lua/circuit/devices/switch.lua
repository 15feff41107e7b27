-- S a b c d model, which v(c, d) works, and W a b source model, which a current works.
local resting = require("instanter.host").nodes.resting

local DEFAULTS = {
  ron = 1, roff = 1e12, vt = 0, vh = 0, von = false, voff = false,
  it = "vt", ih = "vh", ion = "von", ioff = "voff",
}

-- PSpice's switch, and LTspice's with a negative VH, glide from one resistance to the other.
local function gliding(control, on, off, p)
  local x = clip((control - off) / (on - off), 0, 1)
  return exp(-log(p.roff) + log(p.roff / p.ron) * x * x * (3 - 2 * x))
end

-- A switch that works its own control may have no state that agrees with itself. So it goes by
-- where the last two samples say that the control will be.
local function foreseen(control)
  local last = z1(control)
  return choose(resting(z1(z1(1)), 0, false), 2 * last - z1(last), control)
end

local function closed(control, p, starts_on, name)
  if p.vh == 0 then return gt(control, p.vt) end
  local state = wire({ name = name })
  local before = resting(z1(state - starts_on), 0, false) + starts_on
  return state:from(gt(control, p.vt + p.vh * (1 - 2 * before)))
end

---@param part Part
return function(part)
  local a, b = part:nodes(2)
  local c, d, source
  if part.letter == "s" then c, d = part:nodes(2) else source = part:word("a source") end
  local model = c and part:model("sw", "vswitch") or part:model("csw", "iswitch")
  local options = part:options({ on = 0 })
  part.nonlinear = true
  return function(network)
    local p = model:values(DEFAULTS)
    local siemens
    local control = c and network:across(c, d) or network.sense(source, part)
    if p.von or p.voff then
      siemens = gliding(control, p.von or 1, p.voff or 0, p)
    elseif model:values(DEFAULTS, true).vh < 0 then
      siemens = gliding(control, p.vt - p.vh, p.vt + p.vh, p)
    else
      local imposed = c and c.imposed and (d.imposed or d == network.ground)
      local state = closed(imposed and control or foreseen(control), p, options().on, part.key)
      siemens = choose(state, network.conductance(p.ron), network.conductance(p.roff))
    end
    network:carry(part, siemens * network:across(a, b))
  end
end
