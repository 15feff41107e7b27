#include "sound/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int spool_open(void) {
  const char *folder = getenv("TMPDIR");
  char name[PATH_MAX];
  snprintf(name, sizeof name, "%s/instanter-XXXXXX", folder && *folder ? folder : "/tmp");
  const int descriptor = mkostemp(name, O_CLOEXEC);
  if (descriptor >= 0) unlink(name);
  return descriptor;
}

bool spool_copy(int from, int to) {
  char buffer[1 << 16];
  for (;;) {
    const ssize_t count = read(from, buffer, sizeof buffer);
    if (count == 0) return true;
    if (count < 0 && errno != EINTR) return false;
    for (ssize_t done = 0; done < count;) {
      const ssize_t written = write(to, buffer + done, (size_t)(count - done));
      if (written < 0 && errno != EINTR) return false;
      if (written > 0) done += written;
    }
  }
}
