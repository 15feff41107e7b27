// The memory cap and the deadline.
#pragma once

#include "lua/runtime/load.h"

// A lua_Alloc whose first argument is the Load.
void *guarded_allocate(void *load, void *block, size_t old_size, size_t size);

// How many blocks were allocated before this one. Unlike its address, it is the same at each load.
uint64_t block_serial(const void *block);

// Past the deadline the process reports where the patch has got to, and ends.
void deadline_start(Load *load);
void deadline_stop(void);
