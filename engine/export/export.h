// A program as self-contained C99: a source file and its header. docs/export.md describes the
// interface that they offer.
#pragma once

#include "engine/compile.h"

typedef struct {
  const char *stem;        // the files' name without its ending; identifiers start with it
  const double *controls;  // the value that each starts at
} ExportOptions;

// Every exported header holds these words on its first line.
#define EXPORT_MARK "exported by Instanter"

// Whether `#include "STEM.h"` means the same to every compiler.
bool export_stem_is_fit(const char *stem);

// False after reporting what cannot be exported; nothing has been written then.
bool export_program(const Program *program, const ExportOptions *options, FILE *source,
                    FILE *header, Report *report);
