-- K L1 L2 ... k: each pair of the inductors has the mutual inductance k √(L1 L2).

---@param part Part
return function(part)
  local names = {}
  while #names < 2 or part:skip():sees("l[^ ,]*[ ,]+[^ ,]") do
    names[#names + 1] = part:word("an inductor")
  end
  local k = part:value("a coupling")
  part:finish()

  function part.link()
    local inductors = {}
    for index, name in ipairs(names) do
      inductors[index] = part.scope:part(name, part)
      if not inductors[index].winding or inductors[index].flux then
        part:fail("%s is not a plain inductor", name)
      end
    end
    if math.abs(k(true)) > 1 then part:fail("a coupling is at most 1") end
    for _, inductor in ipairs(inductors) do
      inductor.couplings = inductor.couplings or {}
      for _, other in ipairs(inductors) do
        if other ~= inductor then table.insert(inductor.couplings, { to = other, k = k }) end
      end
    end
  end
end
