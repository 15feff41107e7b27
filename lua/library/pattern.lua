local semitones = { c = 0, d = 2, e = 4, f = 5, g = 7, a = 9, b = 11 }
local accidentals = { [""] = 0, ["#"] = 1, b = -1 }
local TICKS = 2 ^ 32 -- in a beat

local function fail(message, ...) error("pattern: " .. message:format(...), 0) end

local function value_of(word)
  local letter, accidental, octave = word:lower():match("^([a-g])([#b]?)(%-?%d)$")
  if letter then return 12 * (octave + 1) + semitones[letter] + accidentals[accidental] end
  return tonumber(word) or fail("'%s' is not a number, a note such as c4 or f#2, x or .", word)
end

local function parse(text)
  local steps = {}
  for word in text:gmatch("[^%s|]+") do
    if word:find("^[x.]+$") then
      for mark in word:gmatch(".") do steps[#steps + 1] = mark == "x" and 1 end
    else
      steps[#steps + 1] = value_of(word)
    end
  end
  return steps
end

---By step: the value, which holds through rests, and 1 if it sounds.
local function tables_of(steps)
  if type(steps) == "string" then steps = parse(steps) end
  if type(steps) ~= "table" then fail("'steps' must be a list or a string") end
  local length, held, values, sounding = 0, 0, {}, {}
  for _ in pairs(steps) do length = length + 1 end
  if length == 0 then fail("there are no steps") end
  for i = 1, length do
    if steps[i] ~= false and (type(steps[i]) ~= "number" or steps[i] * 0 ~= 0) then
      fail("step %d must be a finite number, or false for a rest", i)
    end
    held = steps[i] or held
  end
  for i = 1, length do
    held = steps[i] or held
    values[i], sounding[i] = held, steps[i] and 1 or 0
  end
  return values, sounding
end

---The step that a tick falls in, and the share of it that is past.
local function locate(tick, step, swing)
  local position = tick / (TICKS * step) + 1e-9 -- so that rounding makes no step late
  local even = 2 * floor(position / 2)
  local into = position - even
  local odd = gt(into, 1 + swing)
  return even + odd, choose(odd, (into - 1 - swing) / (1 - swing), into / (1 + swing))
end

define {
  name = "pattern",
  category = "Musical time",
  summary = "Notes or hits on the steps of a beat.",
  help = "It plays step ⌊beat/step⌋, going round. `steps` is a list of numbers and `false` (a "
    .. "rest), or a string of numbers, note names (`c4` is 60; `eb3`, `f#2`), `x` (1) and `.` (a "
    .. "rest). Runs of `x` and `.` need no spaces, and bar lines are passed over. A pattern that "
    .. "an edit adds in the middle of a step gives its first trigger on the next.",
  example = "local notes = pattern(clock(120), \"c3 . eb3 g3 . bb3 c4 .\", { swing = 0.2 })\n"
    .. "return 0.3 * triangle(mtof(notes.value)) * adsr(notes.gate, 0.005, 0.1, 0.6, 0.1)",
  parameters = {
    { "beat", "from `clock`" },
    { "steps", "what to play", takes = "any", kind = "list or string" },
    { "step", "the length of a step", takes = "number", option = true, default = 0.25,
      unit = "beats", low = 1e-4, high = 1e6 },
    { "length", "the share of a step that the gate is open; 1 ties it to the next", option = true,
      default = 0.5, low = 0, high = 1 },
    { "swing", "the share of a step by which steps 1, 3, 5… are late", option = true, default = 0,
      low = 0, high = 0.99 },
  },
  outputs = {
    { "value", "the step's number, held through rests" },
    { "gate", "1 for `length` of each step that sounds" },
    { "trigger", "1 on the first sample of each step that sounds" },
  },
  build = function(beat, steps, step, length, swing)
    local values, sounding = tables_of(steps)
    if type(beat) == "number" then fail("'beat' is a constant; give it clock(%g)", beat) end
    -- A reload fades what goes into a z1, unless it is whole. Beat 0 is tick 1, so 0 is no tick.
    local tick = floor(beat * TICKS + 1)
    local index, past = locate(tick, step, swing)
    local round = { interp = "none", wrap = true }
    local sounds = lookup(index, sounding, round)
    local last = z1(tick)
    local before = locate(choose(abs(last), last, tick - 1e-6 * TICKS), step, swing)
    local begins = gt(abs(index - before), 0)
    return lookup(index, values, round), sounds * lt(past, length), sounds * begins
  end,
}
