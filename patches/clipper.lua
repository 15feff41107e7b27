-- A distortion pedal's diode clipper, from its circuit equation, at four times the rate.
local R, C = 2200, 10e-9 -- ohms, farads
local leakage, thermal = 2.52e-9, 0.0453 -- of the two diodes: amperes, volts

-- C dv/dt = (x - v) / R - diodes(v)
local function clipper(x)
  return feedback(function(v)
    local diodes = 2 * leakage * sinh(v / thermal)
    return integrator(x - v - R * diodes, 1 / (2 * math.pi * R * C), { prewarp = 0 })
  end)
end

-- Power chords, which come clean as they fade.
local strum = metro(1)
local root = mtof(seq(strum, { 40, 43, 45, 45, 40, 43, 46, 45 }))
local strings = triangle(root) + triangle(root * 1.498) + 0.5 * triangle(root * 2.003)
local guitar = strings * smooth(decay(strum, 1.6), 0.003)

local drive = db(param("drive", 26, { min = 0, max = 50 }))
return 0.45 * oversample(4, clipper, drive * guitar):rc(20).hp
