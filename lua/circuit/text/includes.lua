-- Finds the file that an `.include` or a `.lib` names. An exported netlist gives a path on its
-- author's machine, so ever shorter ends of that path are tried beside the netlist.
local host = require "instanter.host"

-- What LTspice, Qucs-S and KiCad include by themselves. The built-in parts stand for them.
local SIMULATORS_OWN = {
  "^standard%.%a+$", "^ngspice_mathfunc%.inc$", "^opamp%.sub$", "^universalopamps?%d?%.%a+$",
  "^simulation_spice%.sp$",
}

local function is_simulators_own(name)
  for _, pattern in ipairs(SIMULATORS_OWN) do
    if name:lower():find(pattern) then return true end
  end
  return false
end

-- A file from Windows is seldom named in the case that it has.
local function read_any_case(path, beside)
  local text, found, full = host.read(path, beside)
  if text then return text, found end
  local folder, name = full:match("^(.-)([^/]*)$")
  for _, other in ipairs(host.list(folder)) do
    if other ~= name and other:lower() == name:lower() then return host.read(other, full) end
  end
  return nil, found
end

local LONGEST_PATH, MOST_FOLDERS = 1024, 4

---@param fields Fields of the directive
---@param written string the path
---@return string? text nil if the netlist may do without it
---@return string? path
return function(fields, written)
  if #written > LONGEST_PATH then fields:fail("the path is too long") end
  local path, beside = written:gsub("\\", "/"), fields.place.file
  local text, found = read_any_case(path, beside)
  if text then return text, found end
  local why, steps = found, {}
  for step in path:gmatch("[^/]+") do steps[#steps + 1] = step end
  for first = math.max(2, #steps - MOST_FOLDERS), #steps do
    text, found = read_any_case(table.concat(steps, "/", first), beside)
    if text then return text, found end
  end
  if is_simulators_own(steps[#steps] or "") then return nil end
  local elsewhere = path:find("^%a:") or path:find("^[~$%%]")
    or path:find("^/") and #host.list(path:match("^.*/")) == 0
  if not elsewhere then fields:fail("%s: %s", written, why) end
  fields:warn("%s is not on this machine; put a copy beside the netlist", written)
end
