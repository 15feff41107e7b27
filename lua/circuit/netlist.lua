-- Expands a deck's subcircuits into one list of parts, each read by its device.
local Fields = require "instanter.circuit.text.fields"
local Network = require "instanter.circuit.network"
local Part = require "instanter.circuit.part"
local Scope = require "instanter.circuit.scope"
local Settings = require "instanter.circuit.settings"
local declare = require "instanter.circuit.directives"
local evaluate = require "instanter.circuit.evaluate"
local limits = require "instanter.circuit.limits"
local mistakes = require "instanter.circuit.mistakes"
local read_deck = require "instanter.circuit.text.deck"

---@class Netlist
---@field parts Part[]
---@field named table<string, Part>
---@field network Network
---@field settings Settings
---@field top Scope
---@field globals table<string, boolean>
---@field options table<string, Assignment>
---@field holds { name: string, tree: Tree, fields: Fields, scope: Scope }[] of `.ic`
---@field signed_powers boolean
---@field nonlinear boolean
local Netlist = {}
Netlist.__index = Netlist

local DEVICES = {
  a = "code_model", b = "behavioural", c = "capacitor", d = "diode", e = "controlled",
  f = "controlled", g = "controlled", h = "controlled", i = "source", j = "jfet", k = "coupling",
  l = "inductor", m = "mosfet", q = "bipolar", r = "resistor", s = "switch", v = "source",
  w = "switch",
}

local NOT_MODELLED = {
  o = "a transmission line", t = "a transmission line", y = "a transmission line",
  p = "a transmission line", u = "a distributed or digital part", z = "a MESFET",
  n = "a compiled model",
}

local DEFAULT_OPTIONS = { temp = 27.0, tnom = 27.0, gmin = 1e-12 }

---@param name "temp"|"tnom"|"gmin"
---@param plain boolean?
---@return Value
function Netlist:option(name, plain)
  local option = self.options[name]
  if not option then return DEFAULT_OPTIONS[name] end
  return evaluate.value(option.tree, { scope = self.top, place = option.place, plain = plain })
end

local function read_built_in(netlist)
  local place = { file = netlist.place.file, line = 0, built_in = true }
  local deck = read_deck(require "instanter.circuit.parts", function() return place end)
  local scope = Scope.new(netlist, deck.top)
  declare(scope, deck.top.body)
  return scope
end

---A part that needs no definition. Libraries put the element's letter first, as in Q2N3904.
---@param kind "models"|"subcircuits"
---@param name string in lower case
---@return Model|Subcircuit|nil
function Netlist:built_in(kind, name)
  self.library = self.library or read_built_in(self)
  return self.library[kind][name] or self.library[kind][name:match("^[dqjm](.+)")]
end

local expand

local function pins_and_defaults(subcircuit)
  local header = Fields.of(subcircuit.header)
  header.name = header:word("a name")
  local pins = header:words_ahead()
  for _ in ipairs(pins) do header:word("a pin") end
  return pins, header:assignments()
end

local function find_subcircuit(part, name, pin_count)
  local netlist, key = part.scope.netlist, name:lower()
  return not part.built_in and part.scope:find("subcircuits", key)
    or netlist:built_in("subcircuits", key .. "/" .. pin_count)
    or netlist:built_in("subcircuits", key)
    or part:undefined(".subckt", name)
end

local function read_instance(part)
  local words, outer = part:words_ahead(), part.scope
  if #words == 0 then part:expected("a subcircuit") end
  local subcircuit = find_subcircuit(part, words[#words], #words - 1)
  local pins, defaults = pins_and_defaults(subcircuit)
  if #pins ~= #words - 1 then
    part:fail("%s has %d pins, but %d are given", words[#words], #pins, #words - 1)
  end
  if outer.depth == limits.subcircuit_depth then
    part:fail("subcircuits are past the limit of %d levels; does %s use itself?",
      limits.subcircuit_depth, words[#words])
  end
  local scope = Scope.new(outer.netlist, subcircuit, outer, part)
  for _, pin in ipairs(pins) do scope.pins[pin:lower()] = part:nodes(1) end
  part:word("a subcircuit")
  for _, default in ipairs(defaults) do scope:define(default, scope) end
  for _, argument in ipairs(part:assignments()) do
    if argument.name:lower() == "m" and not scope.params.m and argument.tree.number ~= 1 then
      part:warn("M is passed on as a param, and does not multiply the subcircuit")
    end
    scope:define(argument, outer)
  end
  expand(scope, declare(scope, subcircuit.body))
  part.inside = scope.parts
end

local function read_element(statement, scope)
  local netlist, part = scope.netlist, Part.new(statement, scope)
  local letter = statement.word:sub(1, 1)
  if #netlist.parts == limits.elements then
    part:fail("the netlist is past the limit of %d elements", limits.elements)
  end
  if NOT_MODELLED[letter] then part:fail("%s is not modelled", NOT_MODELLED[letter]) end
  if letter ~= "x" and not DEVICES[letter] then
    part:fail("this is no element or directive; a comment starts with *")
  end
  local twin = netlist.named[part.key]
  if twin then part:fail("line %d has this name already", twin.place.within or twin.place.line) end
  netlist.named[part.key], part.letter = part, letter
  table.insert(netlist.parts, part)
  table.insert(scope.parts, part)
  if letter == "x" then
    read_instance(part)
  else
    part.stamp = require("instanter.circuit.devices." .. DEVICES[letter])(part)
  end
  netlist.nonlinear = netlist.nonlinear or part.nonlinear or false
  return part
end

function expand(scope, elements)
  for _, statement in ipairs(elements) do
    -- KiCad writes a jack, or any symbol with no model, as `J1 __J1`.
    if statement.text:find("^%S+ +__%S+$") then
      Fields.of(statement):warn("this symbol has no model, and is left out")
    else
      read_element(statement, scope)
    end
  end
end

local function start(deck, place, settings)
  local netlist = setmetatable({
    parts = {}, named = {}, globals = {}, options = {}, network = Network.new(), place = place,
    settings = settings, signed_powers = deck.signed_powers, nonlinear = false, operations = 0,
    depth = 0, holds = {},
  }, Netlist)
  netlist.top = Scope.new(netlist, deck.top)
  return netlist, declare(netlist.top, deck.top.body)
end

-- "Diode clipper with 1N4148" reads as an element too, but none of its nodes is in the circuit.
local function is_title(deck, place)
  local trial, elements = start(deck, place, Settings.new({}, false))
  local read, part = pcall(read_element, elements[1], trial.top)
  if not read then return true end
  local names = { ["0"] = true, gnd = true }
  for index = 2, #elements do
    for word in elements[index].text:lower():gmatch("[^ ,]+") do names[word] = true end
  end
  local words, joined = Fields.of(elements[1]):words_ahead(), 0
  for index = 1, math.max(#part.terminals, 1) do
    if names[(words[index] or ""):lower()] then joined = joined + 1 end
  end
  return joined < (part.valueless and 2 or 1)
end

---@param text string
---@param place_of fun(line: integer): Place
---@param settings Settings
---@return Netlist
function Netlist.read(text, place_of, settings)
  local deck = read_deck(text, place_of)
  local netlist, elements = start(deck, place_of(1), settings)
  if elements[1] and elements[1].first and is_title(deck, place_of(1)) then
    table.remove(elements, 1)
  end
  expand(netlist.top, elements)
  if #netlist.network.nodes == 0 then
    local advice = next(deck.top.subcircuits) and "; a .subckt needs an X line to use it" or ""
    mistakes.fail(place_of(1), "the netlist has no circuit%s", advice)
  end
  return netlist
end

return Netlist
