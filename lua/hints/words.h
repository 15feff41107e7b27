// A rough reading of a patch's text, enough to guess what a mistake was meant to be.
#pragma once

#include "lua/runtime/load.h"

// A name, a number or one mark. At the end of the text its length is 0.
typedef struct {
  const char *start;
  int length;
} Word;

// The text from the start of that line to the end of the file; empty if it is not known.
const char *line_at(const Load *load, Location where);

// Both pass over comments and quoted strings.
Word word_first(const char *text);
Word word_next(Word word);

bool word_is(Word word, const char *text);

// Whether a lone `=` follows it.
bool word_is_assigned(Word word);

// The `y` of `y = ... y ...` in the text's first line; empty if there is none.
Word word_defined_by_itself(const char *line);
