-- The nodes that take a function, and so are written in Lua. The binding has checked a call against
-- the node's descriptor before it comes here, and gives any error the user's line.

---@alias Value Signal|number

---@class Host
---@field channels fun(who: string, ...): Value ... checks a function's results, and spreads a list
---@field clock fun(clock: integer?): integer sets and gives log2 of the oversampling of new nodes
---@field fastest_clock integer

---@type table<string, function>, table<string, function>, Host
local library, nodes, host = ...

-- A patch may reuse any global name.
local error, ipairs, setmetatable, type = error, ipairs, setmetatable, type
local format, unpack = string.format, table.unpack

local function fail(message, ...) error(format(message, ...), 0) end

---The name of one of the nodes that a named call makes.
local function part_name(name, part, index) return name and format("%s/%s%d", name, part, index) end

---A function's results as a list of channels, and whether it returned them as one.
local function channels_of(who, ...) return { host.channels(who, ...) }, type((...)) == "table" end

local function as_results(channels, listed)
  if listed then return channels end
  return unpack(channels)
end

---@param call { fn: function, solve: string?, name: string? }
---@return Signal
function library.feedback(call)
  local wire = nodes.wire({ solve = call.solve, name = call.name })
  local channels = channels_of("feedback: the function", call.fn(wire))
  if #channels > 1 then
    fail("feedback: the function returns %d signals; for more than one, use wires", #channels)
  end
  return wire:from(channels[1])
end

-- Each MIDI channel numbers its own pools, so a new part on one leaves the others as they were.
local POOLS_A_CHANNEL = 10000
local last_pool = {}

---@param call { voices: integer, fn: function, channel: integer?, name: string? }
---@return Value|Value[] ...
function library.midi(call)
  local heard = call.channel or 0
  local pool = (last_pool[heard] or heard * POOLS_A_CHANNEL) + 1
  last_pool[heard] = pool
  local voices, sums, listed = call.voices, {}, false
  for index = 1, voices do
    local options = { channel = call.channel, name = part_name(call.name, "voice", index) }
    local channels
    channels, listed =
      channels_of("midi: the function", call.fn(nodes.voice(pool, voices, index, options)))
    if index > 1 and #channels ~= #sums then
      fail("midi: voice %d has %d channels, but the first has %d", index, #channels, #sums)
    end
    for channel, signal in ipairs(channels) do
      sums[channel] = sums[channel] or {}
      sums[channel][index] = signal
    end
  end
  for channel, signals in ipairs(sums) do
    sums[channel] = nodes.mix(signals, { name = part_name(call.name, "out", channel) })
  end
  return as_results(sums, listed)
end

local doublings = { [2] = 1, [4] = 2, [8] = 3, [16] = 4 }

---Calls `fn` on its inputs at another clock. The clock goes back even if `fn` raises an error.
local function call_at(clock, call, inputs)
  local outer = host.clock()
  local _ <close> = setmetatable({}, { __close = function() host.clock(outer) end })
  host.clock(clock)
  for index, x in ipairs(inputs) do
    if type(x) ~= "number" then
      inputs[index] = nodes.upsample(x, { name = part_name(call.name, "in", index) })
    end
  end
  return channels_of("oversample: the function", call.fn(unpack(inputs)))
end

---@param call { factor: integer, fn: function, x: Value?, name: string? }
---@param ... Value
---@return Signal|Signal[] ...
function library.oversample(call, ...)
  if not doublings[call.factor] then
    fail("oversample: 'factor' must be 2, 4, 8 or 16, not %.0f", call.factor)
  end
  local clock = host.clock() + doublings[call.factor]
  if clock > host.fastest_clock then
    fail("oversample: nested factors are past the limit of %d in all", 1 << host.fastest_clock)
  end
  if ... and not call.x then fail("oversample: 'x' is nil, but other inputs follow it") end
  local channels, listed = call_at(clock, call, { call.x, ... })
  for index, y in ipairs(channels) do
    channels[index] = nodes.downsample(y, { name = part_name(call.name, "out", index) })
  end
  return as_results(channels, listed)
end
