// Text from a patch, made fit to show.
#pragma once

#include <stdio.h>

#include "engine/base/arena.h"

// Valid UTF-8 without control characters, cut short with "..." after `most` characters.
const char *label_clean(Arena *arena, const char *text, size_t most);

// Writes clean text into XML or into an HTML-like label of Graphviz.
void label_write_markup(const char *text, FILE *stream);
