// Within a frame, finding the next word costs the interpreter more than running it. Most words
// there add, multiply or copy, and all of those are ±a·b ± c. So a run of them becomes one word, a
// chain, whose links run with no branch; and so does a run of picks.
#pragma once

#include "engine/backend/bytecode.h"

Bytecode chains_join(const Bytecode *whole, Arena *arena, Arena *scratch);
