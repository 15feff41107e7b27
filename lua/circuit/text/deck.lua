-- Reads a netlist and what it includes into a tree of subcircuits. Their statements stay text until
-- they are used, so a maker's library may hold parts that could not be run.
local Fields = require "instanter.circuit.text.fields"
local find_include = require "instanter.circuit.text.includes"
local limits = require "instanter.circuit.limits"
local lines = require "instanter.circuit.text.lines"
local mistakes = require "instanter.circuit.mistakes"

---@class Subcircuit
---@field header Statement? nil for the netlist itself
---@field body Statement[]
---@field subcircuits table<string, Subcircuit>
---@field outer Subcircuit?

---@class Deck
---@field top Subcircuit
---@field signed_powers boolean whether it was written for LTspice or PSpice, whose powers differ

local read_text

local function path_in(fields)
  local start = fields:sees("") and fields.at
  local quoted = fields:take('"[^"]*"') or fields:take("'[^']*'")
  if quoted then return fields.written:sub(start + 1, start + #quoted - 2) end
  -- A path with no quotes may hold spaces. A last word that is plain names a section.
  local rest = fields.written:sub(start)
  local path = fields.name:lower() == ".lib" and rest:match("^(.*%S) +[%w_]+$") or rest
  if path == "" then fields:expected("a file") end
  fields.at = start + #path
  return path
end

local function include(reader, statement, depth)
  local fields = Fields.of(statement)
  local written = path_in(fields)
  local section = not fields:ended() and fields:word("a section"):lower() or nil
  local text, path = find_include(fields, written)
  if not text then return end
  local key = path .. "\0" .. (section or "")
  if reader.open[key] then fields:fail("%s ends up including itself", written) end
  if depth == limits.include_depth then
    fields:fail("includes are past the limit of %d levels", limits.include_depth)
  end
  reader.files = reader.files + 1
  if reader.files > limits.files then fields:fail("past the limit of %d files", limits.files) end
  reader.open[key] = true
  local function place_of(line) return { file = path, line = line } end
  if not read_text(reader, text, place_of, depth + 1, section) then
    fields:fail("%s has no section '%s'", written, section)
  end
  reader.open[key] = nil
end

local function open_subcircuit(reader, statement)
  local outer = reader.inside
  reader.inside = { header = statement, body = {}, subcircuits = {}, outer = outer }
  local name = Fields.of(statement):word("a name"):lower()
  outer.subcircuits[name] = outer.subcircuits[name] or reader.inside
end

local INCLUDES = { [".include"] = true, [".inc"] = true, [".incl"] = true, [".lib"] = true }
local DEFINITIONS = { [".model"] = true, [".param"] = true, [".func"] = true }

local function read_statement(reader, statement, depth)
  local word, inside = statement.word, reader.inside
  if word == ".backanno" or statement.text:lower():find("pwrs *%(") then
    reader.signed_powers = true
  end
  if INCLUDES[word] then
    include(reader, statement, depth)
  elseif word == ".subckt" then
    open_subcircuit(reader, statement)
  elseif word == ".ends" then
    reader.inside = inside.outer or Fields.of(statement):fail("no .subckt is open")
  elseif word == ".end" then
    reader.ended = reader.ended or depth == 0
  elseif not reader.ended or inside.outer or DEFINITIONS[word] then -- notes and models follow .end
    statement.included = depth > 0
    statement.first = statement.first and depth == 0
    table.insert(inside.body, statement)
  end
end

-- `.lib NAME` opens a section if an `.endl` closes it. If not, it names a file.
local function mark_sections(statements)
  local opener
  for _, statement in ipairs(statements) do
    local name = statement.word == ".lib" and statement.text:match("^%S+ +([%w_-]+)$")
    if name then opener = { statement = statement, name = name:lower() } end
    if statement.word == ".endl" and opener then opener.statement.section = opener.name end
  end
end

---@return boolean found whether it had the section that was wanted
function read_text(reader, text, place_of, depth, wanted)
  reader.bytes = reader.bytes + #text
  if reader.bytes > limits.megabytes << 20 then
    mistakes.fail(place_of(1), "the netlist is past the limit of %d MB", limits.megabytes)
  end
  local statements, outer = lines(text, place_of), reader.inside
  local section, found = nil, not wanted
  mark_sections(statements)
  for _, statement in ipairs(statements) do
    if statement.section or statement.word == ".endl" then
      section = statement.section
      found = found or section == wanted
    elseif section == wanted then
      read_statement(reader, statement, depth)
    end
  end
  if reader.inside.outer and reader.inside ~= outer then
    Fields.of(reader.inside.header):fail("its .ends is missing")
  end
  return found
end

-- What is easily taken for a netlist.
local LOOKALIKES = {
  ["^%s*%(export%s"] = "this is KiCad's netlist for a board; export one for SPICE",
  ["^%s*%(kicad_sch%s"] = "this is a KiCad schematic; export its netlist for SPICE",
  ["^Version [%d.]+%s+SHEET "] = "this is an LTspice schematic; export its SPICE netlist",
  ["^<Qucs Schematic"] = "this is a Qucs schematic; save its SPICE netlist",
}

---@param text string
---@param place_of fun(line: integer): Place
---@return Deck
return function(text, place_of)
  for start, advice in pairs(LOOKALIKES) do
    if text:find(start) then mistakes.fail(place_of(1), "%s", advice) end
  end
  local top = { body = {}, subcircuits = {} }
  local open = { [place_of(1).file .. "\0"] = true }
  local reader = { inside = top, open = open, files = 0, bytes = 0, signed_powers = false }
  read_text(reader, text, place_of, 0)
  return { top = top, signed_powers = reader.signed_powers }
end
