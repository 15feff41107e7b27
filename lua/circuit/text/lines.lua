-- From text to statements: comments and `.control` blocks go, and continued lines are joined.
local characters = require "instanter.circuit.text.characters"
local mistakes = require "instanter.circuit.mistakes"

---@class Statement
---@field text string
---@field word string its first, in lower case
---@field place Place
---@field first boolean whether it starts its file, and so may be a title

-- A `$` also starts the names of some nodes: LTspice's $G_VDD, and PSpice's $N_0001.
local function starts_comment(line, at)
  local after_space = at == 1 or line:find("^[ ,]", at - 1)
  if line:find("^;", at) then return true end
  if line:find("^//", at) then return after_space and not line:find("^//[^ /]+/", at) end
  return after_space and line:find("^%$", at) and not line:find("^%$[GgNn]_", at)
end

local function without_comment(line)
  local quoted = false
  for at, mark in line:gmatch('()([;$/"])') do
    if mark == '"' then quoted = not quoted end
    if not quoted and starts_comment(line, at) then return line:sub(1, at - 1) end
  end
  return line
end

local function trimmed(line)
  local first = line:find("%S")
  return first and line:match("^.*%S", first) or ""
end

local function join(statements)
  for _, statement in ipairs(statements) do
    statement.text = table.concat(statement.pieces, " ")
    statement.word = statement.text:match("^[^ (,]*"):lower()
  end
  return statements
end

---@param text string
---@param place_of fun(line: integer): Place
---@return Statement[]
return function(text, place_of)
  local statements, number, control, continued = {}, 0, nil, false
  for raw in text:gsub("\r\n?", "\n"):gmatch("[^\n]*") do
    number = number + 1
    local line = trimmed(without_comment(characters(raw)))
    local word, last = line:match("^%S*"):lower(), statements[#statements]
    if control then
      if word == ".endc" then control = nil end
    elseif word == ".control" then
      control = number
    elseif line:find("^[^*#]") then
      local piece, breaks = line:gsub("\\\\$", "")
      if not continued and not line:find("^%+") then
        statements[#statements + 1] =
          { pieces = { piece }, place = place_of(number), first = number == 1 }
      elseif last then
        table.insert(last.pieces, piece:match("^%+?(.*)"))
      end
      continued = breaks > 0
    end
  end
  if control then
    mistakes.warn(place_of(control), ".control has no .endc; the rest is not read")
  end
  return join(statements)
end
