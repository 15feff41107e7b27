// Writes a file aside and puts it in place whole, so that a failure, a signal or a full disk leaves
// the old file and no litter. A target that is no regular file is written in place, and "-" is
// standard output.
#pragma once

#include <stdbool.h>

#include "engine/base/report.h"

typedef struct OutputFile OutputFile;

// NULL after reporting an error.
OutputFile *output_file_open(const char *path, Report *report);

// It can seek. Errors in writing to it are caught by the calls below.
FILE *output_file_stream(const OutputFile *file);

// False after reporting an error. To replace several files together, flush all, then commit all.
bool output_file_flush(OutputFile *file, Report *report);

// Puts a regular file in place now, while writing goes on. False after reporting an error.
bool output_file_publish(OutputFile *file, Report *report);

// Each of these frees the file. Commit gives false after reporting an error; discard takes NULL.
bool output_file_commit(OutputFile *file, Report *report);
void output_file_discard(OutputFile *file);
