-- Two of ngspice's code models: the potentiometer that KiCad uses, and a source that plays a file.

local POT = { r = 1e5, position = 0.5, log = 0, log_multiplier = 1 }

-- KiCad writes the pot RV1 as the element ARV1.
local function potentiometer(part)
  local low, wiper, high = part:nodes(3)
  local model, settings = part:model("potentiometer"), part.scope.netlist.settings
  part:finish()
  local name = part.scope.prefix .. (part.own_name:match("^.(%a.*)") or part.own_name)
  local setting =
    { name = name, place = part.place, knob = not part.hidden and { min = 0, max = 1 } }
  settings:offer(setting, part.name, model.name)
  local function position(plain) return model:values(POT, plain).position end
  return function(network)
    local p = model:values(POT)
    local share = clip(settings:value(setting, position), 0, 1)
    if p.log ~= 0 then share = 10 ^ (-share * p.log_multiplier) end
    network:resistor(low, wiper, p.r * share)
    network:resistor(wiper, high, p.r * (1 - share))
  end
end

local function file_source(part)
  local names = {}
  for name in part.written:sub(part.at):gsub("%%%a+", ""):gmatch("[^][ ,()]+") do
    names[#names + 1] = name
  end
  local differential = part.text:find("%%vd")
  if #names ~= (differential and 3 or 2) then
    part:fail("a filesource must have one voltage output")
  end
  part.terminals =
    { part.scope:node(names[1], part), part.scope:node(differential and names[2] or "0", part) }
  part.source, part.driven, part.holds = true, true, "voltage"
  return function(network)
    if not part.input then part:fail("a file can drive only the input; play it with sample()") end
    network:hold(part, part.input)
  end
end

---@param part Part
return function(part)
  local model = part.scope:find("models", part.text:reverse():match("^[^ )%]]*"):reverse())
  if model and model.kind == "filesource" then return file_source(part) end
  if model and model.kind ~= "potentiometer" then
    part:fail("the code model '%s' is not modelled", tostring(model.kind))
  end
  return potentiometer(part)
end
