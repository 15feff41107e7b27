#!/bin/sh
# Exported code plays MIDI as `render` does, at each of its rates, and again after a reset.
# shellcheck source=tests/export/common.sh
. "$INSTANTER_SOURCE/tests/export/common.sh"

cat >synth.lua <<'END'
local cutoff = param("cutoff", 900, { min = 100, max = rate / 4, scale = "log", cc = 74 })
local chords = midi(2, function(freq, gate, velocity)
  return velocity * adsr(gate, 0.002, 0.01, 0.5, 0.01) * sine(freq)
end, { channel = 1 })
return rc(chords, cutoff) + midi(1, function(freq, gate) return gate * freq / 1000 end, { channel = 2 })
END

# One message every 10 ms: a chord, a stolen voice, the pedal, a bend, the other pool, a controller.
messages='144,60,99 144,64,50 144,67,70 176,64,127 128,64,0 224,0,90 145,40,1 176,74,20'
{
  printf 'MThd\0\0\0\6\0\0\0\1\0\62MTrk\0\0\0\44'
  for message in $messages; do
    for byte in 1 $(echo "$message" | tr , ' '); do printf '%b' "\\0$(printf %o "$byte")"; done
  done
  printf '\1\377\57\0'
} >song.mid

cat >play.c <<END
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "synth.h"

static const unsigned char messages[] = {$(echo "$messages" | tr ' ' ,)};
static synth_state state;

static int plays_as_rendered(size_t step) {
  FILE *file = fopen("expected.raw", "rb");
  double expected[960], got[960], *outputs[] = {got}, error = 0, peak = 0;
  for (size_t m = 0; m <= sizeof messages; m += 3) {
    if (m > 0) synth_midi(&state, messages + m - 3, 3);
    if (fread(expected, sizeof(double), step, file) != step) return 0;
    if (synth_process_double(&state, NULL, outputs, step)) return 0;
    for (size_t n = 0; n < step; n++) {
      error = fmax(error, fabs(got[n] - expected[n]));
      peak = fmax(peak, fabs(expected[n]));
    }
  }
  fprintf(stderr, "off by %g at a peak of %g\n", error, peak);
  return fclose(file) == 0 && peak > 0.1 && error < 1e-9;
}

int main(int count, char **words) {
  const size_t step = (size_t)atoi(words[count - 1]) / 100;
  if (!synth_init_at(&state, 100 * (double)step) || !plays_as_rendered(step)) return 1;
  synth_set_cutoff(&state, 900);
  synth_reset(&state);
  return !plays_as_rendered(step);
}
END

expect 0 export synth.lua -o synth.c --rates 44100,96000
for compiler in $compilers; do
  build "$compiler" synth.c play.c -o play -lm
  for rate in 44100 96000; do
    expect 0 render synth.lua --midi song.mid --rate $rate -o expected.raw --format f64 \
      --seconds 0.1 --backend interpreter
    ./play $rate 2>"$err" || fail "at $rate Hz, built by $compiler"
  done
done
