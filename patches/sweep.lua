-- A constant-gain resonator picks out a drone's harmonics, one by one, equally loud.
-- The drone is a click every 1/100 s, so all its harmonics have the same level.
local drone = 30 * metro(100)
local harmonic = 11 - 9 * sine(0.07, { phase = math.pi / 2 })

-- With norm = "none" the second harmonic would come out 20 dB over the twentieth.
local overtone = resonator(drone, 100 * harmonic, 30, { norm = "resonance" })
return 1.5 * overtone + 0.1 * lowpass(saw(100), 300)
