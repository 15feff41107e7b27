// A program as self-contained C99: a source file and its header. docs/export.md describes the
// interface that they offer.
#pragma once

#include "engine/compile.h"
#include "engine/runtime/keyboard.h"

// The patch at one rate.
typedef struct {
  const Program *program;
  const double *controls;  // the value that each starts at
  KeyboardWiring wiring;
} Edition;

typedef struct {
  const char *stem;         // the files' name without its ending; identifiers start with it
  const Edition *editions;  // `init` takes the first
  uint32_t edition_count;
  bool offers_rates;  // there is an `init_at`
} ExportOptions;

// Every exported header holds these words on its first line.
#define EXPORT_MARK "exported by Instanter"

// Whether `#include "STEM.h"` means the same to every compiler.
bool export_stem_is_fit(const char *stem);

// A name from the user in letters, digits and single underscores, as in its setter; it may be
// empty.
const char *export_identifier(Arena *arena, const char *name);

// False after reporting what cannot be exported; nothing has been written then.
bool export_program(const ExportOptions *options, FILE *source, FILE *header, Report *report);
