local voices = {}
for i = 0, 15 do
  voices[i + 1] = ladder(input(), 500 + 100 * i, 0.75, { model = "circuit" })
end
return mix(voices)
