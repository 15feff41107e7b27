#!/bin/sh
# Exit statuses, streams, help, examples, check and bench.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

expect 0 --version
printed '^instanter [0-9]*\.[0-9]*\.[0-9]*$'
expect 2
said '^Usage:'
expect 2 rendr p.lua
said "did you mean 'render'"
expect 2 render ladder
said 'needs -o FILE'
expect 2 render ladder -o notes.txt
said 'extension'
expect 1 check missing.lua
said 'missing.lua'
expect 1 check laddre
said "did you mean 'ladder'"
same "$(cat "$out")" ""

# Every command has help that fits a terminal, and the manual names each of its options.
expect 0 --help
commands=$(sed -n '/^Commands:/,/^$/s/^  \([a-z][a-z]*\) .*/\1/p' "$out")
[ -n "$commands" ] || fail "no commands are listed"
same "$(grep '^  [a-z]*  *[A-Z]' "$out")" ""
for command in $commands; do
  expect 0 "$command" --help
  printed "^Usage: instanter $command"
  same "$(awk 'length > 80' "$out")" ""
  for word in "instanter $command" $(grep -o -e '--[a-z][a-z]*' "$out"); do
    grep -q -e "$word" "$INSTANTER_SOURCE/docs/cli.md" || fail "docs/cli.md lacks '$word'"
  done
done

# A name is a file first, then the same with .lua, then an example.
expect 0 examples
printed '^ladder  *A ladder filter'
same "$(wc -l <"$out")" "$(find "$INSTANTER_SOURCE/patches" -maxdepth 1 -name '*.lua' | wc -l)"
expect 0 examples ladder
cmp "$out" "$INSTANTER_SOURCE/patches/ladder.lua"
expect 0 check ladder
printed 'Newton'
echo 'error("my own")' >ladder.lua
expect 1 check ladder
said '^ladder.lua:1: my own'

# Alike voices share their lines, so 64 of them take no more than 8.
for voices in 8 64; do
  echo "return midi($voices, function(f, g) return g * ladder(sine(f + sine(f)), 900) end)" >fm.lua
  expect 0 check fm.lua --backend interpreter
  printed "$voices x ladder"
  wc -l <"$out" >"lines$voices"
done
cmp lines8 lines64

echo 'return rc(input(), 1000)' >p.lua
expect 0 bench p.lua --seconds 0.01 --backend interpreter
printed '^[0-9.]* ns a frame, [0-9.]*% of real time (0.01 s at 48000 Hz, interpreter)$'
echo 'return feedback(function(y) return input() + 2 * z1(y) end)' >runaway.lua
expect 1 bench runaway.lua --seconds 1
said '^runaway.lua:1: '

if [ -c /dev/full ]; then
  out=/dev/full
  expect 1 check p.lua
  said 'standard output'
fi
