-- A polysynth for a MIDI keyboard: two detuned saws into a ladder filter, eight voices.
-- Play it live, or from a file: instanter render polysynth --midi song.mid -o song.wav
local cutoff = param("cutoff", 700, { min = 100, max = 3500, unit = "Hz", cc = 74 })
local resonance = param("resonance", 0.4, { max = 0.9, cc = 71 })
local wheel = param("vibrato", 0, { cc = 1 })
local vibrato = 1 + 0.02 * wheel * sine(5.5)

local voices = midi(8, function(freq, gate, velocity)
  local pitch = freq * vibrato
  local saws = saw(pitch * 0.997) + saw(pitch * 1.003)
  -- Harder notes are brighter as well as louder. Smoothing spares a stolen voice a click.
  local force = smooth(velocity, 0.003)
  local sweep = 1 + 5 * force * adsr(gate, 0.005, 0.5, 0.2, 0.4)
  local level = force * adsr(gate, 0.005, 0.4, 0.7, 0.4)
  return 0.4 * level * ladder(0.5 * saws, cutoff * sweep, resonance, { model = "saturating" })
end)

-- A different echo on each side makes it wide.
local echo = 0.25 * lowpass(voices, 2500)
return voices + delay(echo, 0.25), voices + delay(echo, 0.375)
