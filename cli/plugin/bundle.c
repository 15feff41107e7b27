#include "cli/plugin/bundle.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "cli/files/folder.h"
#include "cli/files/output_file.h"
#include "cli/plugin/turtle.h"
#include "sound/spool.h"

static bool is_empty(DIR *folder) {
  for (const struct dirent *entry; (entry = readdir(folder));)
    if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) return false;
  return true;
}

static bool has_mark(const char *path) {
  char line[sizeof BUNDLE_MARK];
  FILE *file = fopen(path, "r");
  const bool marked = file && fgets(line, sizeof line, file) && strcmp(line, BUNDLE_MARK) == 0;
  if (file) fclose(file);
  return marked;
}

bool bundle_is_free(Arena *arena, const char *folder, Report *report) {
  DIR *entries = opendir(folder);
  if (!entries && errno == ENOENT) return true;
  if (!entries) {
    report_error(report, (Location){folder, 0}, "cannot be a bundle: %s", strerror(errno));
    return false;
  }
  const bool is_free =
      is_empty(entries) || has_mark(arena_format(arena, "%s/" MANIFEST_FILE, folder));
  closedir(entries);
  if (!is_free)
    report_error(report, (Location){folder, 0},
                 "this folder was not written by `instanter plugin`, so it is kept; remove it, or "
                 "choose another with -o");
  return is_free;
}

static bool copy_binary(const char *binary, const char *target, OutputFile *file, Report *report) {
  const int from = open(binary, O_RDONLY | O_CLOEXEC);
  const bool copied = from >= 0 && spool_copy(from, fileno(output_file_stream(file)));
  if (!copied) report_error(report, (Location){target, 0}, "cannot write: %s", strerror(errno));
  if (from >= 0) close(from);
  return copied;
}

bool bundle_write(Arena *arena, const char *folder, const Design *design, const char *binary,
                  Report *report) {
  // The manifest is put in place first, so a folder that is left half written is still ours.
  enum { MANIFEST, PORTS, BINARY, FILES };
  static const char *const names[FILES] = {MANIFEST_FILE, PORTS_FILE, BINARY_FILE};
  OutputFile *files[FILES] = {0};
  bool done = folder_make(arena, folder, report);
  for (int i = 0; done && i < FILES; i++) {
    files[i] = output_file_open(arena_format(arena, "%s/%s", folder, names[i]), report);
    done = files[i] != NULL;
  }
  if (done) {
    turtle_write_manifest(design, output_file_stream(files[MANIFEST]));
    turtle_write_ports(design, output_file_stream(files[PORTS]));
    done = copy_binary(binary, folder, files[BINARY], report);
  }
  for (int i = 0; done && i < FILES; i++) done = output_file_flush(files[i], report);
  for (int i = 0; i < FILES; i++) {
    if (done)
      done = output_file_commit(files[i], report);
    else
      output_file_discard(files[i]);
  }
  return done;
}
