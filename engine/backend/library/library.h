#pragma once

#include "engine/backend/binding.h"

// By the doubles in a vector. The wider two exist on x86-64 only.
extern const Library library_2, library_4, library_8;
