#include "sound/tape.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sound/spool.h"

// Bytes: more than any header, and far less than a header claims for a stream with no end.
enum { FARTHEST_AHEAD = 1 << 24 };

const char *tape_open(Tape *tape, const char *path) {
  const bool standard = strcmp(path, "-") == 0;
  *tape = (Tape){.descriptor = standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                        : open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC)};
  struct stat status;
  if (tape->descriptor < 0 || fstat(tape->descriptor, &status) != 0) return strerror(errno);
  if (S_ISDIR(status.st_mode)) return strerror(EISDIR);
  if (isatty(tape->descriptor)) return "it is a terminal";
  if (S_ISREG(status.st_mode) && status.st_size == 0) return "the file is empty";
  tape->piped = S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode);
  tape->size = tape->piped ? ENDLESS : status.st_size;
  return NULL;
}

void tape_close(Tape *tape) {
  if (tape->descriptor >= 0) close(tape->descriptor);
  free(tape->bytes);
}

bool tape_spool(Tape *tape) {
  const int pipe = tape->descriptor, file = tape->descriptor = spool_open();
  const bool copied = file >= 0 && write(file, tape->bytes, tape->held) == (ssize_t)tape->held &&
                      spool_copy(pipe, file) && (tape->size = lseek(file, 0, SEEK_CUR)) >= 0;
  if (!copied) tape->error = errno;
  close(pipe);
  return copied;
}

static size_t read_file(Tape *tape, int64_t at, unsigned char *bytes, size_t count) {
  size_t done = 0;
  while (done < count && !tape->error) {
    const ssize_t got = pread(tape->descriptor, bytes + done, count - done, at + (int64_t)done);
    if (got == 0) break;
    if (got < 0 && errno != EINTR) tape->error = errno;
    if (got > 0) done += (size_t)got;
  }
  return done;
}

static void hold(Tape *tape, size_t wanted) {
  if (wanted > tape->capacity) {
    unsigned char *grown = realloc(tape->bytes, 2 * wanted);
    if (!grown) tape->error = ENOMEM;
    if (!grown) return;
    tape->bytes = grown;
    tape->capacity = 2 * wanted;
  }
  while (tape->held < wanted && !tape->error) {
    const ssize_t got = read(tape->descriptor, tape->bytes + tape->held, wanted - tape->held);
    if (got == 0) return;
    if (got < 0 && errno != EINTR) tape->error = errno;
    if (got > 0) tape->held += (size_t)got;
  }
}

size_t tape_read(Tape *tape, int64_t at, void *bytes, size_t count) {
  if (tape->size != ENDLESS) return read_file(tape, at, bytes, count);
  if (at < tape->first || at - tape->first > (int64_t)tape->held + FARTHEST_AHEAD) return 0;
  const size_t offset = (size_t)(at - tape->first);
  hold(tape, offset + count);
  if (offset >= tape->held) return 0;
  if (count > tape->held - offset) count = tape->held - offset;
  memcpy(bytes, tape->bytes + offset, count);
  return count;
}

// Moving the rest down waits until it is no more than what goes, so each byte moves about once.
void tape_let_go(Tape *tape, int64_t before) {
  if (tape->size != ENDLESS || before <= tape->first) return;
  const size_t gone = (size_t)(before - tape->first);
  if (gone > tape->held || gone < tape->held - gone) return;
  tape->held -= gone;
  tape->first = before;
  memmove(tape->bytes, tape->bytes + gone, tape->held);
}

size_t window_read(Window *window, void *bytes, size_t count) {
  if (window->at >= window->end) return 0;
  if ((uint64_t)(window->end - window->at) < count) count = (size_t)(window->end - window->at);
  count = tape_read(window->tape, window->at, bytes, count);
  window->at += (int64_t)count;
  return count;
}

int64_t window_seek(Window *window, int64_t offset, int whence) {
  const int64_t from = whence == SEEK_SET   ? window->start
                       : whence == SEEK_CUR ? window->at
                                            : window->end;
  if (offset < window->start - from || offset > 2 * ENDLESS - from) return -1;
  window->at = from + offset;
  return window->at - window->start;
}
