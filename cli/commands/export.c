// instanter export: the patch as a C file and its header.
#include "engine/export/export.h"

#include <sys/stat.h>

#include "cli/command.h"
#include "cli/files/output_file.h"
#include "cli/patch/editions.h"
#include "engine/base/path.h"

typedef struct {
  const char *source, *header, *stem;
} Paths;

static bool choose_paths(Arena *arena, const char *source, Paths *paths, Report *report) {
  const char *name = path_name(source);
  if (strcmp(path_extension(source), "c") != 0) {
    report_error(report, (Location){0}, "-o must name a .c file, beside which its header goes");
    return false;
  }
  *paths = (Paths){source, arena_format(arena, "%.*sh", (int)strlen(source) - 1, source),
                   arena_format(arena, "%.*s", (int)strlen(name) - 2, name)};
  if (export_stem_is_fit(paths->stem)) return true;
  report_error(report, (Location){0},
               "-o needs a name that #include can hold: not empty, and without \" \\ or ?");
  return false;
}

// The user named the source but not the header, so a header of their own must not be lost.
static bool header_is_free(const char *path, Report *report) {
  struct stat status;
  if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || !status.st_size) return true;
  char line[1024];
  FILE *file = fopen(path, "r");
  const bool ours = file && fgets(line, sizeof line, file) && strstr(line, EXPORT_MARK);
  if (file) fclose(file);
  if (!ours)
    report_error(report, (Location){path, 0},
                 "this header was not exported, so it is kept; remove it, or choose another name");
  return ours;
}

static bool write_files(const ExportOptions *options, const Paths *paths, Report *report) {
  OutputFile *source = output_file_open(paths->source, report);
  OutputFile *header = source ? output_file_open(paths->header, report) : NULL;
  const bool written =
      header &&
      export_program(options, output_file_stream(source), output_file_stream(header), report) &&
      output_file_flush(source, report) && output_file_flush(header, report);
  if (!written) output_file_discard(header);
  if (written && output_file_commit(header, report)) return output_file_commit(source, report);
  output_file_discard(source);
  return false;
}

static bool export_patch(const Options *options, Editions *editions, const Paths *paths,
                         Report *report) {
  if (!editions_load(editions, options, options->rates.items, options->rates.count, report))
    return false;
  const ExportOptions settings = {paths->stem, editions->items, editions->count,
                                  options->given[OPTION_RATES]};
  return write_files(&settings, paths, report);
}

static Status run(const Options *options, Report *report) {
  Arena arena = {0};
  Paths paths;
  Editions editions = {0};
  Status status = STATUS_USAGE;
  if (choose_paths(&arena, options->output, &paths, report))
    status =
        header_is_free(paths.header, report) && export_patch(options, &editions, &paths, report)
            ? STATUS_OK
            : STATUS_FAULT;
  if (status == STATUS_OK)
    report_note(report, (Location){0}, "wrote %s and %s, for a rate of %.0f Hz%s", paths.source,
                paths.header, editions.rate, editions.count > 1 ? " and others" : "");
  editions_free(&editions);
  arena_free(&arena);
  return status;
}

const Command export_command = {
    .name = "export",
    .summary = "write a patch as C, for a plugin or a board",
    .help =
        "Writes FILE.c and FILE.h: C99 that needs only libm and never allocates. They offer a "
        "state struct, init, reset, process, and a setter for each param, all named after FILE. "
        "The sample rate is fixed at export, or chosen by init_at from --rates.",
    .example = "export filter.lua -o filter.c --rate 44100",
    .operand = OPERAND_PATCH,
    OPTIONS({OPTION_OUTPUT, "the .c file to write; its header goes beside it", true},
            {.id = OPTION_RATES}),
    .run = run,
};
