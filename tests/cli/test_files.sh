#!/bin/sh
# Sound files as they really come and go. SoX makes the inputs and judges the outputs.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

echo 'return input(1), input(2)' >through.lua
sox -V1 -D -r 44100 -c 2 -n -b 16 in.wav synth 0.5 sine 440 sine 1000 vol 0.5
sox -V1 in.wav in.raw

# Integer samples pass unchanged, from files and from pipes.
for type in wav flac aiff au; do
  sox in.wav "naïve take.$type"
  expect 0 render through.lua -i "naïve take.$type" -o out.raw --format s16
  cmp out.raw in.raw
  sox -V1 in.wav -t $type - | expect 0 render through.lua -i - -o out.raw --format s16
  cmp out.raw in.raw
  expect 0 render through.lua -i in.wav -o out.$type --format s16
  sox -V1 out.$type -t raw - | cmp - in.raw
done
"$INSTANTER" render through.lua -i in.wav -o - --format s16 | sox -V1 - -t raw - | cmp - in.raw
# An endless pipe.
sox -V0 -n -b 16 -t wav - synth sine 440 | expect 0 render through.lua -i - -o out.wav --seconds 1
same "$(soxi -V1 -s out.wav)" 48000

sox -V1 -r 96000 -c 2 -n -b 32 high.wav synth 0.5 sine 440 sine 1000 vol 0.5
expect 0 render through.lua -i high.wav -o out.wav --rate 44100
same "$(soxi -V1 -s out.wav)" 22050
close_to out.wav in.wav 0.0001

# Silence follows a short input, mono feeds every input, and no other file does.
sox -V1 in.wav mono.wav remix 1
sox -V1 mono.wav padded.wav remix 1 1 pad 0 0.5
expect 0 render through.lua -i mono.wav -o out.wav --seconds 1
close_to out.wav padded.wav 0
printf '\nreturn input(3)\n' >third.lua
expect 1 render third.lua -i in.wav -o out.wav
said "^third.lua:2: .*channel 3.*has 2"
expect 1 render through.lua -i through.lua -o out.wav
said "cannot read 'through.lua'"

# Damage costs only what is missing: a file cut short, and one whose header was never filled in.
head -c 4045 in.wav >cut.wav
expect 0 render through.lua -i cut.wav -o out.raw --format s16
said 'cut short'
head -c 4000 in.raw | cmp - out.raw
(printf 'RIFF\0\0\0\0' && head -c 40 in.wav | tail -c 32 && printf '\0\0\0\0' && cat in.raw) >crash.wav
expect 0 render through.lua -i crash.wav -o out.raw --format s16
cmp out.raw in.raw

# A sample is found beside its patch, through a link too.
mkdir song
cp in.wav song/loop.wav
echo 'return sample("loop.wav"), sample("loop.wav", { channel = 2 })' >song/p.lua
expect 0 render song/p.lua -o out.wav --seconds 0.5 --rate 44100
close_to out.wav in.wav 0
ln -s song/p.lua link.lua
expect 0 check link.lua

cp in.wav both.wav
expect 0 render through.lua -i both.wav -o both.wav
close_to both.wav in.wav 0

echo 'return 2' >loud.lua
expect 0 render loud.lua -o out.flac --seconds 0.01
said '480 samples clipped'
expect 0 render loud.lua -o out.flac --seconds 0
same "$(soxi -V1 -s out.flac)" 0

# With standard error closed, a message must not land in the file.
"$INSTANTER" render through.lua -i cut.wav -o out.raw --format s16 <&- >&- 2>&-
head -c 4000 in.raw | cmp - out.raw

mkfifo pipe
cat pipe >piped.wav &
expect 0 render through.lua -i in.wav -o pipe
wait
[ -p pipe ] || fail "the pipe was replaced"
close_to piped.wav in.wav 0

# A full disk and an interruption leave the old file and no litter.
mkdir takes
echo old >takes/take.wav
(ulimit -f 2000 && expect 1 render loud.lua -o takes/take.wav --seconds 60)
said "cannot write 'takes/take.wav'"
"$INSTANTER" render through.lua -i pipe -o takes/take.wav &
exec 3>pipe
# This is more than a pipe holds, so once it is taken the render is under way.
sox -V0 -n -b 16 -c 2 -t wav - synth 10 sine 440 | head -c 1000000 >&3
kill $!
wait $! && fail "an interrupted render succeeded"
exec 3>&-
same "$(ls -A takes) $(cat takes/take.wav)" "take.wav old"
