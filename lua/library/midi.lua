local host = require "instanter.host" -- private, so a copy of this node does not run in a patch

-- Each MIDI channel numbers its own pools, so a new part on one leaves the others as they were.
local POOLS_A_CHANNEL = 10000
local last_pool = {}

local function part_name(name, part, index) return name and name .. "/" .. part .. index end

---A voice's results as a list of channels, and whether it returned them as one.
local function channels_of(...)
  return { host.channels("midi: the function", ...) }, type((...)) == "table"
end

define {
  name = "midi",
  category = "Sources and control",
  summary = "Voices played from a MIDI keyboard or file.",
  help = "The sum of `fn(freq, gate, velocity)` over the voices. `freq` is in Hz and follows the "
    .. "pitch bend, `gate` is 1 while the key or the sustain pedal holds the note, and `velocity` "
    .. "runs from 0 to 1. With no voice free, a new note takes the oldest one's voice and its "
    .. "gate falls for one sample.",
  example = [[
return midi(8, function(freq, gate, velocity)
  return 0.2 * velocity * adsr(gate, 0.01, 0.2, 0.6, 0.3) * lowpass(saw(freq), 2000)
end)]],
  parameters = {
    { "voices", "how many notes can sound at once", takes = "integer", low = 1, high = 1024 },
    { "fn", "gives the signal of one voice", takes = "function" },
    { "channel", "the MIDI channel that plays these voices, or 0 for all", takes = "integer",
      option = true, default = 0, low = 0, high = 16 },
    { "name", "that of the voices", takes = "text", option = true },
  },
  build = function(voices, fn, channel, name)
    local pool = (last_pool[channel] or channel * POOLS_A_CHANNEL) + 1
    last_pool[channel] = pool
    local sums, listed = {}, false
    for index = 1, voices do
      local options = { channel = channel, name = part_name(name, "voice", index) }
      local outputs
      outputs, listed = channels_of(fn(host.nodes.voice(pool, voices, index, options)))
      if index > 1 and #outputs ~= #sums then
        local message = "midi: voice %d has %d channels, but the first has %d"
        error(message:format(index, #outputs, #sums), 0)
      end
      for i, signal in ipairs(outputs) do
        sums[i] = sums[i] or {}
        sums[i][index] = signal
      end
    end
    for i, signals in ipairs(sums) do
      sums[i] = mix(signals, { name = part_name(name, "out", i) })
    end
    if listed then return sums end
    return table.unpack(sums)
  end,
}
