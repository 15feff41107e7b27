#!/bin/sh
# Exported code plays what `render` does: for each example, and for each kind of part.
# shellcheck source=tests/export/common.sh
. "$INSTANTER_SOURCE/tests/export/common.sh"

cat >compare.c <<'END'
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "patch.h"

enum { FRAMES = 4800, BLOCK = 100 };
static patch_state state;
static double input[FRAMES], expected[FRAMES][PATCH_OUTPUTS], output[PATCH_OUTPUTS][BLOCK];

static int load(const char *path, void *to, size_t size) {
  FILE *file = fopen(path, "rb");
  return file && fread(to, size, 1, file) == 1 && fclose(file) == 0;
}

int main(int count, char **words) {
  double error = 0, peak = 0, *outputs[PATCH_OUTPUTS];
  if (count != 2 || !load("input.raw", input, sizeof input)) return 2;
  if (!load("expected.raw", expected, sizeof expected)) return 2;
  for (int c = 0; c < PATCH_OUTPUTS; c++) outputs[c] = output[c];
  patch_init(&state);
  for (int first = 0; first < FRAMES; first += BLOCK) {
    const double *inputs[] = {input + first, input + first};
    if (patch_process_double(&state, inputs, outputs, BLOCK) & PATCH_RUNAWAY) return 3;
    for (int n = 0; n < BLOCK; n++)
      for (int c = 0; c < PATCH_OUTPUTS; c++) {
        error = fmax(error, fabs(output[c][n] - expected[first + n][c]));
        peak = fmax(peak, fabs(expected[first + n][c]));
      }
  }
  fprintf(stderr, "off by %g at a peak of %g\n", error, peak);
  return !(peak > 0 && error <= atof(words[1]) * peak);
}
END

echo 'return noise()' >noise.lua
expect 0 render noise.lua -o input.wav --seconds 0.1 --format f64 --backend interpreter
expect 0 render noise.lua -o input.raw --seconds 0.1 --format f64 --backend interpreter

# compare PATCH OPTION...
compare() {
  expect 0 render "$@" -i input.wav -o expected.raw --format f64 --backend interpreter
  expect 0 export "$@" -o patch.c
  tolerance=1e-9
  if grep -q newton_search patch.c; then tolerance=1e-6; fi
  for compiler in $compilers; do
    # shellcheck disable=SC2086 # a list of words
    build "$compiler" patch.c compare.c -o compare -lm $flags
    ./compare $tolerance 2>"$err" || fail "$1, built by $compiler"
  done
}

# The examples are many and long, so the compilers take turns, with the flags that build soonest.
all=$compilers flags='-O0 -march=native'
# shellcheck disable=SC2086 # a list of words
set -- $all
for example in "$INSTANTER_SOURCE"/patches/*.lua; do
  compilers=$1
  shift
  set -- "$@" "$compilers"
  grep -q 'midi(' "$example" || compare "$example"
done

compilers=$all flags=-O2
if command -v tcc >/dev/null; then compilers="$compilers tcc"; fi
cat >loops.lua <<'END'
local x, cutoff = input(), param("cutoff", 500, { min = 20, max = 9000 })
local schmitt = feedback(function(y) return tanh(lowpass(x, 300) * 9 + 2 * y) end)
local swept = feedback(function(y) return x + 0.5 * sine(50) * y end)
local nested = feedback(function(y) return feedback(function(w) return w + x - y end) end)
return ladder(schmitt, cutoff, 1.1, { model = "circuit" }), swept, nested, svf(x, 2 * cutoff, 9).hp,
  feedback(function(y) return lowpass(x, 900 + 800 * y, 2) end), cutoff / 1000, -0.25, input(2)
END
compare loops.lua --set cutoff=1234

cat >memories.lua <<'END'
local x = input()
local echo = feedback(function(y) return x + 0.7 * delay(rc(y, 3000), 0.0113) end)
local short = feedback(function(y) return x - 0.6 * delay(tanh(y), 0.0002 * (1 + sine(40)), { min = 0 }) end)
local drive = param("drive", 3)
local clean = oversample(4, function(u) return rc(tanh(drive * delay(u, 9.5 / rate)), 9000) + z1(x) end, x)
local around = feedback(function(y)
  return oversample(2, function(u) return softsign(u) end, x + 0.5 * delay(y, 0.01))
end)
return echo, short, clean, around, sample("input.wav", { speed = 1.5, loop = true }), delay(1, 0.01)
END
compare memories.lua

cat >buffers.lua <<'END'
local x, tape, steps = input(), buffer(0.003), buffer { 1, 2, 3, 4 }
local played = lookup(#tape * phasor(170), tape, { wrap = true })
record(x + 0.5 * played, tape, #tape * phasor(333))
record(x, steps, 1, x - 0.99)
return played, lookup(2 + 2 * x, steps), 0.02 * convolve(x, "input.wav"), wavetable(440, { 0, 1, 0, -1 })
END
compare buffers.lua

cat >arithmetic.lua <<'END'
local x = input()
return -(-x) - (x - (1 - x)) / (3 / (2 + x)) * -2, x % 0.3, abs(x) ^ 1.5, floor(9 * x) / 9,
  atanh(x / 2) + sinh(x) + asinh(x) + sin(x) + cos(x) + tan(x) + exp(x) + log(2 + x) + sqrt(1 + x),
  choose(gt(x, 0.5), min(x, 0.7), max(x, -0.2)), impulse() + hold(noise(), metro(300)),
  adsr(lt(phasor(30), 0.5), 0.002, 0.004, 0.5, 0.01) * pulse(seq(metro(50), { 200, 300, 500 }))
END
compare arithmetic.lua
