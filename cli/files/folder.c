#include "cli/files/folder.h"

#include <errno.h>
#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void refuse(const char *path, Report *report) {
  report_error(report, (Location){path, 0}, "cannot make the folder: %s", strerror(errno));
}

bool folder_make(Arena *arena, const char *path, Report *report) {
  char *const whole = arena_format(arena, "%s/", path);
  for (char *slash = strchr(whole + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    if (access(whole, F_OK) != 0 && mkdir(whole, 0777) != 0 && errno != EEXIST) {
      refuse(whole, report);
      return false;
    }
    *slash = '/';
  }
  return true;
}

const char *folder_make_temporary(Arena *arena, Report *report) {
  const char *parent = getenv("TMPDIR");
  char *path = arena_format(arena, "%s/instanter-XXXXXX", parent && *parent ? parent : "/tmp");
  if (mkdtemp(path)) return path;
  refuse(path, report);
  return NULL;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
  (void)status;
  (void)kind;
  (void)walk;
  remove(path);
  return 0;
}

void folder_remove(const char *path) {
  enum { OPEN_FOLDERS = 8 };
  nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}
