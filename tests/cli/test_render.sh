#!/bin/sh
# What render computes: lengths, --set, swaps and MIDI, each to the sample.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

# At 1000 Hz a millisecond is a frame.
render() {
  wanted_status=$1
  shift
  expect "$wanted_status" render "$@" --rate 1000 --format f64 -o out.raw
}

echo 'return 1' >one.lua
echo 'return 2' >two.lua
echo 'return 3, 4' >stereo.lua
echo 'return (' >broken.lua
echo 'return param("gain", 1, { min = 0, max = 4 })' >gain.lua

render 0 one.lua
same "$(wc -c <out.raw | tr -d ' ')" 80000
same "$(cat "$out" "$err")" ""

render 0 gain.lua --seconds 0.002 --set gain=2 --set gain=0.5
same "$(samples out.raw)" "0.5 0.5"
render 0 gain.lua --seconds 0.001 --set gain=9
same "$(samples out.raw)" 4
said clamped
render 1 gain.lua --set gian=1
said "did you mean 'gain'"

for block in 1 2 64; do
  render 0 one.lua --seconds 0.005 --fade 0 --swap 0.003=two.lua --block $block
  same "$(samples out.raw)" "1 1 1 2 2"
  # Swaps that come during a fade wait for its end, and the newest wins.
  render 0 one.lua --seconds 0.03 --fade 0.006 --block $block \
    --swap 0.002=two.lua --swap 0.003=gain.lua --swap 0.008=stereo.lua
  mv out.raw block$block.raw
  cmp block1.raw block$block.raw
done
same "$(samples block1.raw | cut -d' ' -f1-4,59-)" "1 1 1 1 3 4"

render 0 one.lua --seconds 0.002 --fade 0 --swap 0.001=stereo.lua
same "$(samples out.raw)" "1 1 3 4"
render 0 one.lua --seconds 0.002 --swap 5=stereo.lua
said 'ended before'
same "$(samples out.raw)" "1 1"
render 1 one.lua --seconds 0.003 --fade 0 --swap 0.001=broken.lua --swap 0.002=two.lua
said '^broken.lua:[12]: '
same "$(samples out.raw)" "1 1 2"

# A bar is half a second. Of the swaps that wait for it, the newest wins.
for level in 1 2 3; do echo "return $level + 0 * clock(480)" >bar$level.lua; done
for block in 1 777; do
  render 0 bar1.lua --seconds 0.6 --fade 0.002 --quantize 4 --swap 0.1=bar2.lua --swap 0.2=bar3.lua \
    --block $block
  said '^bar3.lua: swapped in at 0.498 s'
  same "$(samples out.raw | cut -d' ' -f1,498,501,600)" "1 1 3 3"
done
render 0 bar1.lua --seconds 0.3 --quantize 4 --swap 0.1=bar2.lua
said '^bar2.lua: .*ended before'
render 0 one.lua --seconds 0.002 --quantize 4
said 'until there is a clock'

# A node that no output needs does not run, so a swap cannot keep it.
echo 'local a, b = saw(110):rc(300), sine(3) return a' >first.lua
sed 's/return a/return b/' first.lua >second.lua
render 0 first.lua --seconds 0.01 --swap 0.005=second.lua
said '0 nodes kept, 1 added, 2 dropped'

# 500 ticks to a beat at 120 beats a minute: a note from frame 3 to frame 7.
printf 'MThd\0\0\0\6\0\0\0\1\1\364MTrk\0\0\0\14\3\220\105\177\4\200\105\0\0\377\57\0' >note.mid
echo 'return midi(2, function(freq, gate) return freq * gate end)' >synth.lua
for block in 1 5 64; do
  render 0 synth.lua --midi note.mid --seconds 0.009 --block $block
  same "$(samples out.raw)" "0 0 0 440 440 440 440 0 0"
done
render 0 synth.lua --seconds 0.002
said 'no notes without --midi'
render 1 synth.lua --midi one.lua
said 'one.lua'

printf '\nreturn feedback(function(y) return 1 + 2 * z1(y) end)\n' >runaway.lua
rm out.raw
render 1 runaway.lua
said '^runaway.lua:2: .*0\.[0-9]* s'
[ ! -e out.raw ] || fail "a runaway left a file"
