#!/bin/sh
# The reference pages and the editor's definitions are what the descriptors give today, and
# `instanter nodes` knows every node in them.
# shellcheck source=tests/cli/common.sh
. "$INSTANTER_SOURCE/tests/cli/common.sh"

stale="is stale: run 'cmake --build build --target reference'"
"$1" . instanter.lua
diff "$INSTANTER_SOURCE/docs/nodes.md" nodes.md || fail "docs/nodes.md $stale"
diff -r "$INSTANTER_SOURCE/docs/nodes" nodes || fail "docs/nodes/ $stale"
diff "$INSTANTER_SOURCE/editor/instanter.lua" instanter.lua || fail "editor/instanter.lua $stale"

expect 0 nodes
cp "$out" list
sed -n 's/^## //p' nodes/*.md >names
[ -s names ] || fail "the page has no nodes"
while read -r name; do
  grep -q "^  $name " list || fail "$name is not listed"
  grep -q "md#$name)" nodes.md || fail "$name is not in the index"
  grep -q "^function $name(" instanter.lua || fail "$name has no definition"
done <names

expect 0 nodes svf
printed '^svf(x, cutoff, q = 0.7071, {damping, model, shape})$'
printed 'in Hz, 0 to 0.499 × rate'
printed '^  hp  *high-pass'
sed '1,/^Example:/d' "$out" >example.lua
expect 0 check example.lua --backend interpreter

expect 1 nodes ladr
said "did you mean 'ladder'"
expect 1 nodes upsample
said "no node is called 'upsample'"
expect 1 nodes lpf
said "did you mean 'lowpass'"

expect 0 nodes comb --source
cmp "$out" "$INSTANTER_SOURCE/lua/library/comb.lua" || fail "--source does not print the file"
expect 1 nodes svf --source
said "written in C"
expect 2 nodes --source
