#!/bin/sh
# The bundle, as hosts that others wrote read and run it, and what a build leaves alone.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/../cli/common.sh"
command -v lv2apply >"$out" || exit 77

mkdir temporary
export HOME="$PWD/home" TMPDIR="$PWD/temporary" CFLAGS=-O0
specifications=$(pkg-config --variable=plugindir lv2)
export LV2_PATH="$HOME/.lv2:$specifications:/usr/lib/lv2"
bundle="$HOME/.lv2/my wah.lv2"
uri=urn:instanter:my%20wah

cat >'my wah.lua' <<'END'
local cutoff = param("cut-off", 800, { min = 20, max = 18000, unit = "Hz", scale = "log", cc = 74 })
local gain = param('2 "gain" <é> ; . \\ \n\xff??/', 0.5, { min = 0, max = 1, unit = "%s \"V\"" })
return gain * lowpass(input(), cutoff, 2)
END
expect 0 plugin 'my wah.lua' --set cut-off=900
said "$uri"

lv2info "$uri" >"$out"
printed 'Symbol: *cut_off'
printed 'Symbol: *_2_gain_c3a9_ff$'
printed 'Default: *900'
printed 'logarithmic'
printed 'Has latency: *yes'
grep -q 'units:hz' "$bundle/plugin.ttl" || fail "no unit"
if command -v lv2_validate >"$out" && command -v sord_validate >"$out"; then
  cp -r "$bundle" checked # its script splits names at blanks
  lv2_validate checked/*.ttl >"$err" 2>&1 || fail "the Turtle is not valid"
fi
if command -v readelf >"$out"; then
  same "$(readelf -d "$bundle/plugin.so" | grep NEEDED | grep -c -v 'lib[cm]\.so')" 0
fi

for rate in 44100 192000; do
  sox -R -n -r $rate -e float -b 32 in.wav synth 0.15 whitenoise vol 0.3
  expect 0 render 'my wah.lua' -i in.wav -o wanted.wav --set cut-off=2000
  PATH=$(dirname "$(command -v lv2apply)") lv2apply -i in.wav -o out.wav -c cut_off 2000 "$uri"
  close_to out.wav wanted.wav 0.000001
done
if ffmpeg -hide_banner -filters 2>"$err" | grep -q -w lv2; then
  ffmpeg -v error -y -i in.wav -af "lv2=p='urn\\:instanter\\:my%20wah':c=cut_off=2000" \
    -c:a pcm_f32le out.wav 2>"$err" || fail "ffmpeg"
  close_to out.wav wanted.wav 0.000001
fi

# A build that fails leaves the bundle as it was.
echo kept >"$bundle/preset.ttl"
cp -r "$bundle" before
CC=absent-compiler expect 1 plugin 'my wah.lua' --rate 48000
said 'needs a C compiler'
CC=false expect 1 plugin 'my wah.lua' --rate 48000
said "compiler 'false' failed"
unset CC
echo 'return param("latency out", 0)' >clash.lua
expect 1 plugin clash.lua -o "$bundle" --rate 48000
said "clash.lua:1: .*latency_out"
diff -r before "$bundle" >"$err" || fail "the bundle has changed"

# A rebuild keeps the symbols, whatever comes between, and the user's files.
printf 'local x = param("added", 1) * input(2)\n%s, x' "$(cat 'my wah.lua')" >'my wah.lua'
expect 0 plugin 'my wah.lua' --live
said "'added' lacks a min or a max"
same "$(sed -n 's/.*lv2:symbol "\(.*\)".*/\1/p' before/plugin.ttl | while read -r symbol; do
  grep -c "lv2:symbol \"$symbol\"" "$bundle/plugin.ttl"
done | sort -u)" 1
same "$(cat "$bundle/preset.ttl")" kept

mkdir theirs.lv2
echo theirs >theirs.lv2/manifest.ttl
expect 1 plugin ladder -o theirs.lv2/
said 'so it is kept'
same "$(cat theirs.lv2/*)" theirs
expect 2 plugin ladder -o ladder.so
expect 2 plugin ladder --uri 'urn:a> <b'
expect 2 plugin ladder --live --rates 48000
same "$(ls temporary)" ""

# An installation needs nothing of the source or the build.
"$CMAKE" --install "$(dirname "$INSTANTER")" --component Unspecified --prefix "$PWD/prefix" >"$out"
INSTANTER=$PWD/prefix/bin/instanter
echo 'return -input()' >minus.lua
expect 0 plugin minus.lua --live --uri https://example.org/minus
[ "$SANITIZED" = 0 ] || exit 0
ldd "$HOME/.lv2/minus.lv2/plugin.so" >"$out"
printed "$PWD/prefix"
lv2apply -i in.wav -o out.wav https://example.org/minus 2>"$err"
sox in.wav wanted.wav vol -1
close_to out.wav wanted.wav 0.000001
