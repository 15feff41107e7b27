-- A cursor over one statement. What a field is depends on where it stands, so its reader asks for
-- each in turn: Net-(R1-Pad2) is one node, and 1N4148 is a name and no number.
local expression = require "instanter.circuit.text.expression"
local mistakes = require "instanter.circuit.mistakes"
local number = require "instanter.circuit.text.number"

---@class Fields
---@field written string
---@field text string the same, in lower case
---@field at integer
---@field place Place
---@field name string the first word, which starts each message
local Fields = {}
Fields.__index = Fields

---@param statement Statement
---@return Fields fields which stand after the first word
function Fields.of(statement)
  local text, length = statement.text, #statement.word
  local fields = { written = text, text = text:lower(), at = length + 1, place = statement.place }
  fields.name = text:sub(1, length)
  return setmetatable(fields, Fields)
end

---@param format string
function Fields:fail(format, ...) mistakes.fail(self.place, "%s: " .. format, self.name, ...) end

---@param format string
function Fields:warn(format, ...) mistakes.warn(self.place, "%s: " .. format, self.name, ...) end

---@param what string
function Fields:expected(what)
  local found = self.written:match("^ *(%S+)", self.at)
  if found then self:fail("expected %s, not '%s'", what, found) end
  self:fail("%s is missing", what)
end

---The text that matches `pattern` next, after any spaces.
---@param pattern string
---@return string?
function Fields:sees(pattern)
  self.at = self.text:match("^ *()", self.at)
  return self.text:match("^" .. pattern, self.at)
end

---The same, and moves past it.
---@param pattern string
---@return string?
function Fields:take(pattern)
  local found = self:sees(pattern)
  if found then self.at = self.at + #found end
  return found
end

---Between fields, commas and brackets count as spaces.
---@return Fields self
function Fields:skip()
  self.at = self.text:match("^[ ,()]*()", self.at)
  return self
end

---@return boolean
function Fields:ended() return self:skip().at > #self.text end

function Fields:finish()
  if not self:ended() then self:expected("the end of the line") end
end

---Moves past `word`, if it is next.
---@param word string a pattern
---@return string?
function Fields:keyword(word) return self:skip():take(word .. "%f[^%w_]") end

---Whether `name =` is next.
---@return boolean
function Fields:sees_option() return self:skip():sees("[^ =(){}',]+ *=") ~= nil end

---A name, as it is written. Brackets that open inside it belong to it.
---@param what string
---@return string
function Fields:word(what)
  local quoted = self:skip():take('"[^"]*"')
  if quoted then return self.written:sub(self.at - #quoted + 1, self.at - 2) end
  local start = self.at
  repeat
    self.at = self.text:match("^[^ ,=()]*()", self.at)
    local inner = self.at > start and self.text:match("^%([^ ,=()]*%)()", self.at)
    self.at = inner or self.at
  until not inner
  if self.at == start then self:expected(what) end
  return self.written:sub(start, self.at - 1)
end

---The words up to the first option, which stay to be read.
---@return string[]
function Fields:words_ahead()
  local start, words = self.at, {}
  while not (self:ended() or self:sees_option() or self:sees("[={']") or self:sees("params? *:")) do
    words[#words + 1] = self:word("a name")
  end
  self.at = start
  return words
end

---@return boolean
function Fields:sees_number() return self:skip():sees("[-+]?%.?%d") ~= nil end

-- With no braces, an expression has no spaces. After them, a suffix scales it: {r}k.
local function unnumbered(fields)
  local tree = expression(fields, not fields:sees("[%w_]+[-+*/^]"))
  local suffix = fields.text:match("^}(%a+)%f[^%w_=]", fields.at - 1)
  if not suffix then return tree end
  fields.at = fields.at + #suffix
  return { call = "*", tree, { number = number("1" .. suffix, 1) } }
end

---One value: a number, a name, or an expression in braces or quotes.
---@return Tree
function Fields:field()
  if not self:sees_number() then return unnumbered(self) end
  local start, sign = self.at, self:take("[-+]")
  local value, after = number(self.text, self.at)
  self.at = self.text:match("^[^ ,()]*()", after)
  if self.at > after then
    self:warn(
      "'%s' is read as %s; an expression needs braces",
      self.written:sub(start, self.at - 1),
      self.written:sub(start, after - 1)
    )
  end
  return { number = sign == "-" and -value or value }
end

---An expression, which needs no braces.
---@return Tree
function Fields:formula() return expression(self) end

---@class Assignment
---@field name string as it is written
---@field tree Tree
---@field place Place

---Reads `name = expression` to the end of the line.
---@return Assignment[]
function Fields:assignments()
  local assignments = {}
  self:skip():take("params? *:")
  while not self:ended() do
    local name = self:word("a name")
    self:take("=")
    local tree = self:take('"[^"]*"') and { name = "text in quotes" } or self:formula()
    assignments[#assignments + 1] = { name = name, tree = tree, place = self.place }
  end
  return assignments
end

return Fields
