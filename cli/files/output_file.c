#include "cli/files/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/files/scratch.h"
#include "engine/base/path.h"
#include "sound/spool.h"

struct OutputFile {
  Arena arena;
  const char *path;    // as the user gave it
  const char *target;  // the regular file that `scratch` is yet to become, or NULL
  bool replaces;       // a file is at the target now
  int pipe;            // where the stream, a spool, is copied at the end, or -1
  FILE *stream;
  Scratch scratch;
};

static bool fail(const OutputFile *file, Report *report) {
  report_error(report, (Location){0}, "cannot write '%s': %s", file->path, strerror(errno));
  return false;
}

// A link stays a link, and the file that it names is replaced, or made if it is missing.
static const char *follow_links(Arena *arena, const char *path) {
  char link[PATH_MAX];
  for (int depth = 0; depth < 64; depth++) {
    const ssize_t length = readlink(path, link, sizeof link - 1);
    if (length < 0) break;
    link[length] = 0;
    path = path_beside(arena, path, link);
  }
  return path;
}

static bool is_standard_output(const struct stat *status) {
  struct stat out;
  return fstat(STDOUT_FILENO, &out) == 0 && out.st_dev == status->st_dev &&
         out.st_ino == status->st_ino;
}

static int spool_to(OutputFile *file, int pipe) {
  file->pipe = pipe;
  return pipe < 0 ? -1 : spool_open();
}

static int open_special(OutputFile *file) {
  const int descriptor = open(file->path, O_WRONLY | O_NOCTTY | O_CLOEXEC);
  const bool seeks = descriptor >= 0 && !isatty(descriptor) && lseek(descriptor, 0, SEEK_CUR) >= 0;
  return seeks ? descriptor : spool_to(file, descriptor);
}

// `old` is NULL if there is no file yet.
static int open_aside(OutputFile *file, const struct stat *old) {
  if (old && access(file->path, W_OK) != 0) return -1;
  file->target = follow_links(&file->arena, file->path);
  file->replaces = old != NULL;
  const int descriptor = scratch_open(&file->scratch, file->target);
  if (descriptor < 0 || !old) return descriptor;
  // Only root may give a file away, and some file systems have no modes: neither is a fault.
  (void)!fchown(descriptor, old->st_uid, old->st_gid);
  (void)fchmod(descriptor, old->st_mode & 0777);
  return descriptor;
}

static int open_descriptor(OutputFile *file) {
  struct stat old;
  const bool dash = strcmp(file->path, "-") == 0;
  if (!dash && stat(file->path, &old) != 0) return errno == ENOENT ? open_aside(file, NULL) : -1;
  if (!dash && !S_ISREG(old.st_mode) && !S_ISSOCK(old.st_mode)) return open_special(file);
  if (dash || is_standard_output(&old))
    return spool_to(file, fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0));
  return open_aside(file, &old);
}

OutputFile *output_file_open(const char *path, Report *report) {
  Arena arena = {0};
  OutputFile *file = NEW(&arena, OutputFile, 1);
  file->path = arena_string(&arena, path);
  file->pipe = -1;
  file->arena = arena;
  const int descriptor = open_descriptor(file);
  if (descriptor >= 0) file->stream = fdopen(descriptor, "w");
  if (file->stream) return file;
  fail(file, report);
  if (descriptor >= 0) close(descriptor);
  output_file_discard(file);
  return NULL;
}

FILE *output_file_stream(const OutputFile *file) { return file->stream; }

bool output_file_flush(OutputFile *file, Report *report) {
  if (fflush(file->stream) != 0 || ferror(file->stream)) return fail(file, report);
  // The old file goes only once the new one is known to be on the disk.
  if (file->target && file->replaces && fsync(fileno(file->stream)) != 0 && errno != EINVAL)
    return fail(file, report);
  return true;
}

bool output_file_publish(OutputFile *file, Report *report) {
  if (!output_file_flush(file, report)) return false;
  if (file->target && !scratch_keep(&file->scratch, fileno(file->stream), file->target))
    return fail(file, report);
  file->target = NULL;
  return true;
}

bool output_file_commit(OutputFile *file, Report *report) {
  bool done = output_file_publish(file, report);
  const int spool = fileno(file->stream);
  if (done && file->pipe >= 0 && (lseek(spool, 0, SEEK_SET) != 0 || !spool_copy(spool, file->pipe)))
    done = fail(file, report);
  output_file_discard(file);
  return done;
}

void output_file_discard(OutputFile *file) {
  if (!file) return;
  if (file->stream) fclose(file->stream);
  if (file->pipe >= 0) close(file->pipe);
  scratch_drop(&file->scratch);
  Arena arena = file->arena;
  arena_free(&arena);
}
