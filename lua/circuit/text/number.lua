-- SPICE's numbers: 4.7k, 1meg and 10nF, and also 4k7, as it is printed on parts.

-- In the order that they are tried. An R or a V only marks the point, as in 4R7 and 9V1.
local SCALES = {
  { "meg", 1e6 }, { "mil", 25.4e-6 }, { "t", 1e12 }, { "g", 1e9 }, { "k", 1e3 }, { "m", 1e-3 },
  { "u", 1e-6 }, { "n", 1e-9 }, { "p", 1e-12 }, { "f", 1e-15 }, { "r", 1 }, { "v", 1 },
}

---Reads a number with no sign, and any unit after it.
---@param text string in lower case
---@param at integer
---@return number? value
---@return integer? after
return function(text, at)
  local digits = text:match("^%d+%.?%d*", at) or text:match("^%.%d+", at)
  if not digits then return nil end
  digits = digits .. (text:match("^e[+-]?%d+", at + #digits) or "")
  at = at + #digits
  local scale = 1.0
  for _, row in ipairs(SCALES) do
    local suffix = row[1]
    if text:sub(at, at + #suffix - 1) == suffix then
      local decimals = digits:find("^%d+$") and text:match("^%d+", at + #suffix) or ""
      if decimals ~= "" then digits = digits .. "." .. decimals end
      scale, at = row[2], at + #suffix + #decimals
      break
    end
  end
  return (tonumber(digits) or math.huge) * 1.0 * scale, text:match("^%a*()", at)
end
