-- Run it from the top of the project, as scripts/lint does.
std = "lua54"
max_line_length = 100
exclude_files = { "build*/" }

-- A patch sees the globals that the editor's definitions declare.
local declared = {}
for line in io.lines("editor/instanter.lua") do
  declared[#declared + 1] = line:match("^function ([%w_]+)%(") or line:match("^([%w_]+) =")
end
read_globals = declared
not_globals = { "io", "os", "debug", "dofile", "loadfile" }

-- Definitions are empty functions under lines of documentation.
files["editor/"] = { globals = declared, unused_args = false, max_line_length = false }
files[".luacheckrc"] = { std = "+luacheckrc", read_globals = { "io" } }

-- A workload's first line holds the whole of its peer's version.
files["tests/bench/workloads"] = { max_comment_line_length = false }
