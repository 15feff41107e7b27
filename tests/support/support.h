// What the tests share: patches from text, and measures of what they play.
//
//   const Signal x = noise_signal(1000, 1);
//   assert_close(render_mono("return 2 * input()", x), scaled(x, 2), 1e-12);
//   const Rendering out = RENDER("return pan(input(), 0)", .inputs = {x}, .rate = 44100);
//   assert_mistake("\nreturn rc(1)", "patch.lua:2: .*cutoff");
//
// Signals and texts live until the test program ends; nothing needs freeing.
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "tests/support/measure.h"
#include "tests/support/patch.h"
