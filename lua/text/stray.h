// Characters that web pages and word processors put in place of Lua's own. Many cannot be seen, or
// look right, so a message has to name them.
#pragma once

#include "lua/text/source.h"

// What is wrong with the character that `text` starts with, which is not printable ASCII.
Problem stray_describe(const char *text);

// The first curly quote in the line that `text` starts, or NULL.
const char *stray_find_quote(const char *text);
