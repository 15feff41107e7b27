-- What a netlist may hold; docs/limits.md lists them.
return {
  megabytes = 8, -- of text, with all that it includes
  files = 256,
  include_depth = 16,
  subcircuit_depth = 32,
  elements = 20000, -- once the subcircuits are expanded
  expression_length = 20000, -- characters
  expression_depth = 200, -- of brackets, and of params and functions that use one another
  laplace_order = 32,
  operations = 1000000, -- in all expressions, once the functions are expanded
}
