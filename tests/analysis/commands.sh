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

# Any input to any output.
echo 'return input(2), 2 * input(1) + rc(input(3), param("cutoff", 1000))' >paths.lua
expect 0 response paths.lua --from 3 --to 2 --at 1000
printed '^1000,-3.01029995664,-45$'
said 'cutoff = 1000 Hz'
expect 0 response paths.lua --to 2 --at 1000
printed '^1000,6.02059991328,0$'
expect 1 response paths.lua --from 3
said 'no path leads from input(3) to output 1'
expect 1 response paths.lua --from 4
said 'does not read input(4)'
expect 1 response paths.lua --to 3
said 'has 2 outputs'

# Long lists are summed up to fit a small screen, and --roots has them all.
cat >long.lua <<'END'
local x = abs(input())
for i = 1, 20 do x = lowpass(x, param("cutoff" .. i, 500 * i), 1, { name = ("long"):rep(9) .. i }) end
return x
END
for patch in rc.lua long.lua; do
  expect 0 response "$patch"
  test "$(wc -l <"$out")" -lt 24 || fail "$patch takes more than 23 rows"
  if grep -q '.\{81\}' "$out"; then fail "$patch takes more than 80 columns"; fi
done
printed '^Poles: 40, .* (see --roots)'
expect 0 response long.lua --roots
same "$(grep -c '+/-' "$out") $(grep -c '^Held at' "$out")" "20 20"
expect 2 response long.lua --roots --at 1

# The plot reaches a stop band at -120 dB, or as far as it is told.
lowest_level() { sed -n '/^Hz/q; s/^ *\(-[0-9]*\) +.*/\1/p' "$out" | tail -n 1; }
echo 'return butterworth(input(), 300, 8) + 1e-6 * input()' >deep.lua
expect 0 response deep.lua
test "$(lowest_level)" -le -120 || fail "the stop band is out of sight"
expect 0 response deep.lua --depth 20
test "$(lowest_level)" -ge -24 || fail "the plot is too deep"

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

# Alike voices are drawn once, however they are added up, and unlike nodes on a line stay apart.
cat >voices.lua <<'END'
local function fm(freq) return sine(freq, { phase = sine(2 * freq) }):lowpass(900) end
local sum = 0
for i = 1, 12 do sum = sum + fm(110 * i) end
return sum + midi(16, function(freq, gate) return gate * saw(freq) end)
END
expect 0 graph voices.lua
printed 'sine x 12\\nfreq = 110 to 1320 Hz'
printed 'sine x 12\\nfreq = 220 to 2640 Hz'
printed 'add, 12 in series'
printed 'saw x 16'
same "$(grep -c '^ *n[0-9]* \[' "$out") $(grep -c -e '->' "$out")" "9 10"
expect 0 graph voices.lua --unfold
same "$(grep -c 'label="s[ia]' "$out")" 40

# A node that is written in Lua is one box, in a loop too.
echo 'return feedback(function(y) return elliptic(input() - y, param("hz", 900), 8) end)' >whole.lua
expect 0 graph whole.lua
same "$(grep -c '^ *n[0-9]* \[' "$out")" 5
printed '^    n[0-9]* .label="elliptic\\nline 1'
expect 0 response whole.lua --roots
same "$(grep '^Held' "$out")" 'Held at whole.lua:1: elliptic, hz = 900 (a control)'
printf '.param drive=2\nVin in 0\nVb top 0 9\nR1 in out {1k/drive}\nR2 top out 1meg\nD1 out 0 1N4148\n' >whole.cir
expect 0 response whole.cir --roots
same "$(grep '^Held' "$out")" 'Held at whole.cir:4: circuit, drive = 2 (a control)'

# A loop that cannot be solved can still be drawn.
echo 'return feedback(function(y) return input() + y end)' >stuck.lua
expect 0 graph stuck.lua
printed 'zero-delay group'
