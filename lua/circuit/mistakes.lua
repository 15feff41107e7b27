-- Errors and warnings, each at its line of a netlist.
local host = require "instanter.host"

---@class Place
---@field file string
---@field line integer
---@field within integer? the line of a netlist that is a string in the file
---@field built_in boolean? whether it is in one of the built-in parts

local mistakes = {}

local LONGEST_WORD, LONGEST_LIST = 400, 24

local function message(place, format, ...)
  local words = table.pack(...)
  for index, word in ipairs(words) do
    if type(word) == "string" and #word > LONGEST_WORD then
      words[index] = word:sub(1, utf8.offset(word, 0, LONGEST_WORD) - 1) .. "..."
    end
  end
  local text = format:format(table.unpack(words)):gsub("%c", "?")
  return place.within and ("line %d of the netlist: %s"):format(place.within, text) or text
end

---@param place Place
---@param format string
function mistakes.fail(place, format, ...)
  host.fail(place.file, place.line, message(place, format, ...))
end

local warned = {}

---Warns once, however many voices or subcircuits share the line.
---@param place Place
---@param format string
function mistakes.warn(place, format, ...)
  local text = message(place, format, ...)
  local key = ("%s:%d:%s"):format(place.file, place.line, text)
  if not warned[key] then host.warn(place.file, place.line, text) end
  warned[key] = true
end

---The names of some things, for a message.
---@param things { name: string }[]
---@return string
function mistakes.list(things)
  local names = {}
  for index = 1, math.min(#things, LONGEST_LIST) do names[index] = things[index].name end
  return table.concat(names, ", ") .. (#things > #names and ", ..." or "")
end

return mistakes
