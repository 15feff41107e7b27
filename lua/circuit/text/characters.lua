-- Brings a netlist's characters to UTF-8, and those that SPICE reads to ASCII. The host has seen to
-- UTF-16 and to line ends.

local PLAIN = {
  ["\u{b5}"] = "u", -- micro
  ["\u{3bc}"] = "u", -- mu
  ["\u{39c}"] = "u", -- micro, after a change to capitals
  ["\u{3a9}"] = "ohm",
  ["\u{2126}"] = "ohm",
  ["\u{a0}"] = " ",
  ["\u{202f}"] = " ",
  ["\u{3000}"] = " ",
  ["\u{200b}"] = "",
  ["\u{feff}"] = "",
  ["\u{2013}"] = "-",
  ["\u{2212}"] = "-",
  ["\u{2018}"] = "'",
  ["\u{2019}"] = "'",
  ["\u{201c}"] = '"',
  ["\u{201d}"] = '"',
}

-- Where Windows-1252 differs from Latin-1 in a character that matters here.
local WINDOWS =
  { [0x91] = 0x2018, [0x92] = 0x2019, [0x93] = 0x201c, [0x94] = 0x201d, [0x96] = 0x2013 }

local function from_windows(byte) return utf8.char(WINDOWS[byte:byte()] or byte:byte()) end

---Takes a line at a time, since models pasted into a file keep their own encoding.
---@param line string
---@return string
return function(line)
  if not line:find("[^ -~]") then return line end
  if not utf8.len(line) then line = line:gsub("[\x80-\xff]", from_windows) end
  return (line:gsub("[\xc2-\xf4][\x80-\xbf]*", PLAIN):gsub("%c", " "))
end
