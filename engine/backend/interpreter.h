// Runs kernels as they stand, with libm. It is the reference for native code, and what plays
// where there is no compiler. In a native program it runs what was not worth compiling, with the
// vector code of Binding.library.
#pragma once

#include "engine/backend/binding.h"
#include "engine/solve/kernel.h"

size_t interpreter_work(const Kernel *kernel);  // the doubles that it needs in Binding.work

void interpret(const Kernel *kernel, Binding *binding, const Moment *moment);

// Runs one lane until a value's magnitude is not below `limit`, and returns that value, or NONE.
Value interpret_until(const Kernel *kernel, Binding *binding, const Moment *moment, uint32_t lane,
                      double limit);

// Binding.search.
int binding_search(Binding *binding, int group, int unknowns, int step);
size_t search_work(const Kernel *kernel);
