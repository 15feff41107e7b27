// What the writers of the header and the source share. The source is the engine's own runtime, the
// routines of the lowered program, and a plan of calls and memory for each rate.
#pragma once

#include "engine/export/export.h"
#include "engine/lower/lowered.h"

// A Store of runtime/standalone.h.
typedef struct {
  uint32_t table;  // among Exporter.tables, or NONE
  long long offset, last;
  bool is_convolver;
} Placement;

typedef struct {
  const Edition *edition;
  const Graph *graph;
  Lowered lowered;                      // as yet untouched by any run
  Indices routines;                     // among Exporter.routines
  LIST(Placement) placements;           // by line, then by table
  size_t work, scratch, cleared, size;  // in doubles
} Draft;

typedef struct {
  Arena *arena;
  const ExportOptions *options;
  const Graph *graph;  // of the first edition, whose params and channels all others have
  const Equations *equations;
  const char *prefix, *macro_prefix;
  const char **params;  // by control: its identifier, or NULL for one that is hidden
  Draft *drafts;        // by edition
  // Each stands once, however many nodes and rates use it.
  LIST(const Routine *) routines;
  LIST(const Table *) tables;
  HashTable known;
  uint32_t most_calls, most_stores;
  size_t memory_size;
  bool takes_midi;
  uint32_t most_voices;
} Exporter;

// Text. All of it lives in the exporter's arena.
const char *export_upper(Exporter *exporter, const char *identifier);

// A name from the user, in characters that can neither end a comment nor look like a call.
const char *export_comment(Exporter *exporter, const char *name);

// The first line of both files, less its end.
void export_title(Exporter *exporter, FILE *out);

// Writes a template in which $ stands for the prefix and @ for that of macros.
void export_expand(const Exporter *exporter, const char *text, FILE *out);

// Lowers an edition and places its memories. False after reporting an error.
bool export_draft(Exporter *exporter, Draft *draft, Report *report);

void export_plans(Exporter *exporter, FILE *out);  // with their tables
void export_wirings(const Exporter *exporter, FILE *out);
void export_source(Exporter *exporter, FILE *out);
void export_header(Exporter *exporter, FILE *out);
