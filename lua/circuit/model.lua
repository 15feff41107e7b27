-- A `.model`: its kind, and its parameters, which are read when an element first uses it.
local Fields = require "instanter.circuit.text.fields"
local evaluate = require "instanter.circuit.evaluate"

---@class Model
---@field name string
---@field kind string such as "npn"
---@field fields Fields
---@field scope Scope
local Model = {}
Model.__index = Model

-- Noise, ratings and makers' notes, which do not bear on the sound. T_ABS makes a part noiseless.
local PASSED_OVER = {}
for name in ([[kf af nlev gdsnoi noia noib noic ef mfg type pn part description vceo icrating iave
  ipk vpk diss vds qg vp irms rating tcase dev lot fv_max bv_max id_max te_max pd_max vbe_max
  vbc_max vce_max ic_max ib_max vgs_max vgd_max vds_max t_abs]]):gmatch("%S+") do
  PASSED_OVER[name] = true
end

local FLAGS = { pchan = true, nchan = true }
local TRUTH = { ["true"] = 1.0, ["false"] = 0.0 }

---@param statement Statement
---@param scope Scope
---@return Model
function Model.new(statement, scope)
  local fields = Fields.of(statement)
  fields.name = fields:word("a name")
  local base = fields:take("ako *:") and fields:word("a model"):lower()
  local kind = fields:skip():take("[%w_]+%f[^%w_] *=?")
  if kind and kind:find("=") then fields.at, kind = fields.at - #kind, nil end
  local model = { name = fields.name, fields = fields, scope = scope, base = base }
  model.kind = kind and kind:match("%S+")
  return setmetatable(model, Model)
end

local function read_parameter(fields, trees)
  local name = fields:take("[%a_][%w_]*")
  if not name then return fields:warn("'%s' is no parameter", fields:take("[^ ]+")) end
  local assigned = fields:take("=")
  if FLAGS[name] and not assigned then
    trees[name] = { number = 1.0 }
  elseif PASSED_OVER[name] then
    while not (fields:ended() or fields:sees_option() or FLAGS[fields:sees("%a+")]) do
      if not (fields:take("=") or fields:take("%b{}")) then fields:word("a value") end
    end
  else
    local truth = fields:keyword("true") or fields:keyword("false")
    trees[name] = truth and { number = TRUTH[truth] } or fields:field()
  end
end

---The expression of each parameter. With `ako:`, a model starts from another's.
---@return table<string, Tree>
function Model:trees()
  if self.read then return self.read end
  self.read = {}
  if self.base then
    local base = self.scope:find("models", self.base)
      or self.scope.netlist:built_in("models", self.base)
    if not base then self.fields:fail("there is no .model '%s'", self.base) end
    for name, tree in pairs(base:trees()) do self.read[name] = tree end
    self.kind = self.kind or base.kind
  end
  while not self.fields:ended() do read_parameter(self.fields, self.read) end
  return self.read
end

---The values of the parameters. One that `defaults` does not have draws a warning.
---@param defaults table<string, number|string|false> a string is the name that this one stands for
---@param plain boolean?
---@return table<string, Value|false>
function Model:values(defaults, plain)
  local values, unknown = {}, {}
  for name, default in pairs(defaults) do values[name] = default end
  for name, tree in pairs(self:trees()) do
    local default = defaults[name]
    if default ~= nil then
      values[type(default) == "string" and default or name] =
        evaluate.value(tree, { scope = self.scope, place = self.fields.place, plain = plain })
    elseif tree.number ~= 0 and not (name == "level" and tree.number == 1) then
      unknown[#unknown + 1] = name:upper()
    end
  end
  if #unknown > 0 then
    self.fields:warn(
      "%s %s not modelled",
      table.concat(unknown, ", "),
      #unknown > 1 and "are" or "is"
    )
  end
  return values
end

return Model
