-- Acts on the lines of a subcircuit that start with a dot, before any of its elements is read.
local Fields = require "instanter.circuit.text.fields"
local Model = require "instanter.circuit.model"
local evaluate = require "instanter.circuit.evaluate"

-- Analyses, what they print, and hints to a simulator.
local PASSED_OVER = {}
for name in ([[title tran ac dc op noise tf pz sens disto four fourier pss sp meas measure save
  probe print plot width nodeset backanno wave net lin mc wcase watch savebias loadbias csparam
  protect unprotect prot unprot endc ferret preprocess]]):gmatch("%S+") do
  PASSED_OVER["." .. name] = true
end

local directives = {}

directives[".model"] = function(_, scope, statement)
  local model = Model.new(statement, scope)
  local key = model.name:lower()
  scope.models[key] = scope.models[key] or model
end

directives[".func"] = function(fields, scope)
  local name = fields:take("[%a_][%w_]*") or fields:expected("a name")
  local list = fields:take("%([^()]*%)") or fields:expected("its arguments")
  local arguments = {}
  for argument in list:gmatch("[^ ,()]+") do arguments[#arguments + 1] = argument end
  fields:take("=")
  scope.funcs[name] = { arguments = arguments, tree = fields:formula(), place = fields.place }
  fields:finish()
end

directives[".param"] = function(fields, scope)
  if fields:sees("[%w_]+ *%b() *=") then return directives[".func"](fields, scope) end
  for _, assignment in ipairs(fields:assignments()) do scope:define(assignment, scope) end
end

-- LTspice's `.step param NAME` is often a param's only definition. It takes the first value.
directives[".step"] = function(fields, scope)
  if not fields:take("%a* *param ") then return end
  local name = fields:word("a name")
  fields:keyword("list")
  if scope.params[name:lower()] then return end
  scope:define({ name = name, tree = fields:field(), place = fields.place }, scope)
end

directives[".global"] = function(fields, scope)
  while not fields:ended() do scope.netlist.globals[fields:word("a node"):lower()] = true end
end

local function read_option(name, fields, scope)
  fields:take("=")
  scope.netlist.options[name] = { tree = fields:field(), place = fields.place }
end

directives[".temp"] = function(fields, scope) read_option("temp", fields, scope) end

-- Three options are facts about the circuit. The rest tune a simulator.
directives[".options"] = function(fields, scope)
  while not fields:ended() do
    local name = fields:keyword("temp") or fields:keyword("tnom") or fields:keyword("gmin")
    if name then read_option(name, fields, scope) else fields:take("[^ ,]+") end
  end
end

directives[".ic"] = function(fields, scope)
  while not fields:ended() do
    local probe = fields:field()
    fields:take("=")
    local tree = fields:field()
    if probe.probe == "v" and not probe.names[2] then
      local hold = { name = probe.names[1], tree = tree, fields = fields, scope = scope }
      table.insert(scope.netlist.holds, hold)
    else
      fields:warn("only a node's voltage can be set, as in v(out)=1; the rest is passed over")
    end
  end
end

directives[".params"] = directives[".param"]
directives[".function"] = directives[".func"]
directives[".option"] = directives[".options"]
directives[".opt"] = directives[".options"]

local function holds(fields, scope)
  return evaluate.value(fields:formula(), { scope = scope, place = fields.place, plain = true })
    ~= 0
end

-- Each open `.if` has whether its present branch is `active`, and whether one is `taken` already.
local function branch(word, fields, scope, open)
  if word == ".if" then
    open[#open + 1] = { fields = fields, taken = open[#open] and not open[#open].active }
  end
  local last = open[#open] or fields:fail("no .if is open")
  if word == ".endif" then
    open[#open] = nil
  else
    last.active = not last.taken and (word == ".else" or holds(fields, scope))
    last.taken = last.taken or last.active
  end
end

local BRANCHES = { [".if"] = true, [".elseif"] = true, [".else"] = true, [".endif"] = true }

---@param scope Scope
---@param body Statement[]
---@return Statement[] elements
return function(scope, body)
  local elements, open = {}, {}
  for _, statement in ipairs(body) do
    local word = statement.word
    if BRANCHES[word] then
      branch(word, Fields.of(statement), scope, open)
    elseif #open == 0 or open[#open].active then
      if directives[word] then
        directives[word](Fields.of(statement), scope, statement)
      elseif not word:find("^%.") then
        elements[#elements + 1] = statement
      elseif not PASSED_OVER[word] and not statement.first then
        Fields.of(statement):warn("this directive is not known, and is passed over")
      end
    end
  end
  if #open > 0 then open[#open].fields:fail("its .endif is missing") end
  return elements
end
