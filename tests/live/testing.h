// The shared test support, and a short way to begin a test.
#pragma once

#include "tests/support/support.h"

#define TEST(name) static void name(void **state __attribute__((unused)))
