// What a stream can show, by what it is, the locale, TERM and NO_COLOR.
#pragma once

#include <stdbool.h>
#include <stdio.h>

#define ERASE_LINE "\r\033[K"
#define FAINT "\033[2m"
#define RED "\033[31m"
#define GREEN "\033[32m"
#define YELLOW "\033[33m"
#define CYAN "\033[36m"
#define PLAIN "\033[0m"

typedef struct {
  bool terminal;  // someone is watching
  bool redraws;   // a line can be erased
  bool colour, unicode;
} Screen;

Screen screen_of(FILE *stream);

// The width as it is now, or 80 if the stream has none.
int screen_columns(FILE *stream);

// The height likewise, or 24.
int screen_rows(FILE *stream);
