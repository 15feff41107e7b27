-- A granular cloud: sixteen grains at a time, each from a random place in the last four seconds.
local notes = pattern(clock(70), "d4 a4 f4 . c5 e4 . . g4 d5 . a3 . . . .", { step = 1 / 2 })
local source = triangle(mtof(notes.value)) * adsr(notes.gate, 0.005, 1.5, 0, 1.5) -- or input()

local tape = buffer(4)
local head = #tape * phasor(1 / 4)
record(source, tape, head)

local length = param("length", 0.18, { min = 0.02, max = 0.5, unit = "s" })
local speeds, left, right = { 1, 2, 1, 0.5, 1.5, -1, 1, 2 }, {}, {}
for i = 1, 16 do
  local age = phasor(1 / length, { phase = 2 * math.pi * i / 16 })
  local birth = lt(age, 0.5) -- rises as the age starts again
  local start = hold(head - (0.5 + 2 * noise() ^ 2) * rate, birth) -- never within reach of the head
  local place = start + speeds[i % 8 + 1] * age * length * rate
  local grain = lookup(place, tape, { interp = "cubic", wrap = true }) * sin(math.pi * age) ^ 2
  left[i], right[i] = pan(grain, hold(noise(), birth))
end

local cloud = 0.2 * list(mix(left), mix(right))
return 0.15 * source + cloud + 0.5 * reverb(cloud, 4)
