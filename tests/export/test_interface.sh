#!/bin/sh
# What an exported header promises, and what `export` refuses.
# shellcheck source=tests/export/common.sh
. "$INSTANTER_SOURCE/tests/export/common.sh"

cat >'a *\ b.lua' <<'END'
local gain = param("out gain */\n#error\\", 1, { min = 0, max = 4, smooth = 4 / rate })
return gain * input(), z1(input()), log(input(2))
END
echo 'return feedback(function(y) return tanh(input() - y) end)' >clipper.lua
expect 0 export 'a *\ b.lua' -o '303 amp.c' --rate 44100 --set 'out gain */
#error\=2'
expect 0 export clipper.lua -o sem.c
expect 0 export clipper.lua -o é.c

cat >host.c <<'END'
#include <assert.h>
#include <math.h>
#include <string.h>

#include "303 amp.h"
#include "sem.h"
#include "sem.h"
#include "é.h"

static float left[4], right[4], spare[4];
static float *const buffers[] = {left, right, spare};
static const float *const inputs[] = {left, right};

// Works in place, on ones.
static int play(patch_303_amp_state *amp, float second) {
  for (int n = 0; n < 4; n++) left[n] = 1, right[n] = second;
  return patch_303_amp_process(amp, inputs, buffers, 4);
}

int main(void) {
  patch_303_amp_state amp, copy;
  memset(&amp, 0xff, sizeof amp);
  patch_303_amp_init(&amp);
  assert(PATCH_303_AMP_RATE == 44100 && PATCH_303_AMP_INPUTS == 2 && PATCH_303_AMP_OUTPUTS == 3);
  assert(play(&amp, 1) == 0 && left[0] == 2 && right[0] == 0 && right[1] == 1);

  // A param is clamped, ignores NaN, and glides in a straight line.
  patch_303_amp_set_out_gain_error(&amp, 100);
  patch_303_amp_set_out_gain_error(&amp, (double)NAN);
  copy = amp;
  assert(play(&amp, 1) == 0 && left[0] == 2.5F && left[2] == 3.5F && left[3] == 4);
  assert(play(&copy, 1) == 0 && left[1] == 3 && right[0] == 1);

  // After a reset it jumps.
  patch_303_amp_reset(&amp);
  assert(play(&amp, 1) == 0 && left[0] == 4 && right[0] == 0);
  patch_303_amp_reset(&amp);
  patch_303_amp_set_out_gain_error(&amp, 0.5);
  assert(play(&amp, -1) == PATCH_303_AMP_RUNAWAY && left[0] == 0.5F && spare[0] == 0);
  assert(play(&amp, 1) == 0);

  // Two patches that each hold the solver: y = tanh(x - y) is 1/2 at x = 1/2 + atanh(1/2).
  patch_sem_state one;
  c3a9_state other;
  double x = 0.5 + atanh(0.5), y = 0;
  const double *const in = &x;
  double *const out = &y;
  patch_sem_init(&one);
  c3a9_init(&other);
  assert(patch_sem_process_double(&one, &in, &out, 1) == 0 && fabs(y - 0.5) < 1e-6);
  assert(c3a9_process_double(&other, &in, &out, 1) == 0 && fabs(y - 0.5) < 1e-6);
  return 0;
}
END
for compiler in $compilers; do
  build "$compiler" -O2 -c '303 amp.c' sem.c é.c
  build "$compiler" host.c ./*.o -o host -lm
  ./host || fail "the host, built by $compiler"
done
if command -v c++ >/dev/null; then
  c++ -x c++ -Wall -Wextra -Werror host.c -x none ./*.o -o host
  ./host || fail "the host in C++"
fi
if nm -u ./*.o | grep -E 'alloc|free|printf|pthread'; then fail "more than libm is needed"; fi

# A refusal leaves both files as they were, and no others.
mkdir kept
expect 0 export clipper.lua -o kept/p.c
before=$(cat kept/p.c kept/p.h | cksum)
echo 'return param("a b", 0) + param("a-b", 1)' >twins.lua
expect 1 export twins.lua -o kept/p.c
said "'a b' and 'a-b'"
echo 'return 0' >silence.lua
expect 0 render silence.lua -o long.wav --seconds 350 --format s16 --backend interpreter
echo 'return sample("long.wav")' >long.lua
expect 1 export long.lua -o kept/p.c
said 'long.lua:1: sample cannot be exported'
expect 1 export clipper.lua -o kept/p.c --set missing=1
expect 2 export clipper.lua -o kept/p.h
expect 2 export clipper.lua -o 'kept/".c'
expect 2 export clipper.lua
same "$(cat kept/* | cksum)" "$before"

echo 'int mine;' >mine.h
expect 1 export clipper.lua -o mine.c
same "$(cat mine.h)" 'int mine;'

expect 0 export silence.lua -o kept/p.c
for compiler in $compilers; do build "$compiler" -c kept/p.c; done
