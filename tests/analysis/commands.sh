#!/bin/sh
# `response` and `graph` from outside.
# shellcheck source=tests/cli/common.sh
. "$INSTANTER_SOURCE/tests/cli/common.sh"

# A one-pole is 3.01 dB down and 45 degrees late at its cutoff.
echo 'return rc(input(), param("cutoff", 100))' >rc.lua
expect 0 response rc.lua --at 0,1000,22050 --set cutoff=1000 --rate 44100
same "$(tr '\n' ' ' <"$out")" "hz,db,degrees 0,0,0 1000,-3.01029995664,-45 22050,-inf,0 "
said 'rc.lua:1: rc, cutoff = 1000 Hz'
expect 2 response rc.lua --at 24001
said 'above half the rate'
expect 2 response rc.lua --at 1 --svg -
expect 1 response rc.lua --set cutof=1
said cutoff

expect 0 response rc.lua
printed '^Poles: 1'
printed '^Stable'
printed ' 100 .* 1k .* 10k'
if grep -q '[^ -~]' "$out"; then fail "more than plain ASCII in the C locale"; fi
LC_ALL=C.UTF-8 "$INSTANTER" response rc.lua >"$out"
printed "$(printf '\342\240')"

# A failure leaves the picture that was there.
echo 'return saw(55)' >saw.lua
echo old >picture.svg
expect 1 response saw.lua --svg picture.svg
said 'put input() in place'
same "$(cat picture.svg)" old
expect 1 response rc.lua --svg missing/picture.svg

# Names stay text.
cat >'<a&b>.lua' <<'END'
local y = wire()
local cutoff = 900 + 10 * sine(1)
y:from(rc(input() - 2 * y, cutoff, { name = '"];<i>&lt;\\N\n\255é' }))
return feedback(function(echo) return y + 0.5 * z1(echo) end), svf(y, 100).hp, 0.25
END
expect 0 response '<a&b>.lua' --svg picture.svg
grep -q '&#60;a&#38;b&#62;.lua' picture.svg || fail "no escaped title"
grep -q '&#60;i&#62;&#38;lt;\\N??é' picture.svg || fail "no escaped name"
if command -v xmllint >/dev/null; then xmllint --noout picture.svg; fi
expect 0 response '<a&b>.lua' --svg -
cmp "$out" picture.svg

expect 0 graph '<a&b>.lua'
same "$(grep -c 'subgraph cluster' "$out")" 1
same "$(sed -n '/subgraph/,/^  }/p' "$out" | grep -c '^    n[0-9]')" 4
printed 'svf\\ncutoff = 100 Hz\\nline 4.*peripheries=2'
printed 'label=" .hp"'
printed 'output 3 = 0.25'
if command -v dot >/dev/null; then
  dot -Tsvg "$out" | grep -q '&quot;\];&lt;i&gt;&amp;lt;\\N??é: rc' || fail "the name changed in dot"
fi

# A loop that cannot be solved can still be drawn.
echo 'return feedback(function(y) return input() + y end)' >stuck.lua
expect 0 graph stuck.lua
printed 'zero-delay group'
