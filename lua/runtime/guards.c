#include "lua/runtime/guards.h"

#include <errno.h>
#include <signal.h>
#include <stdalign.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#include "lua/runtime/errors.h"

typedef struct {
  alignas(max_align_t) uint64_t serial;
} Header;

void *guarded_allocate(void *load, void *block, size_t old_size, size_t size) {
  Load *owner = load;
  Header *header = block ? (Header *)block - 1 : NULL;
  const size_t others = owner->memory - (block ? sizeof(Header) + old_size : 0);
  if (size == 0) {
    free(header);
    owner->memory = others;
    return NULL;
  }
  const size_t cap = (size_t)owner->request.limits.megabytes << 20;
  if (size > cap || others + sizeof(Header) + size > cap) return NULL;
  header = realloc(header, sizeof(Header) + size);
  if (!header) return NULL;
  header->serial = owner->blocks++;
  owner->memory = others + sizeof(Header) + size;
  return header + 1;
}

uint64_t block_serial(const void *block) { return ((const Header *)block - 1)->serial; }

// A signal handler has no other way to them.
static Load *timed;
static double started;
static volatile sig_atomic_t overdue;

static double seconds_on(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

// It takes no lock and allocates nothing, since it may interrupt any C function.
static void give_up(lua_State *lua, lua_Debug *frame) {
  (void)frame;
  deadline_stop();
  char message[8192];
  const Location where = user_location(lua);
  const int length =
      snprintf(message, sizeof message,
               "%.4096s%s%.0u: the patch ran past the time limit of %g s for a load\n", where.file,
               where.line ? ":" : "", where.line, timed->request.limits.seconds);
  (void)!write(STDERR_FILENO, message, (size_t)length);
  _exit(LOAD_REFUSED);
}

// A hook knows the exact line, but does not run within a C function or a finaliser. If it has not
// run by the next tick, the stack is read from here.
static void tick(int number) {
  (void)number;
  const int error = errno;
  const double busy = seconds_on(CLOCK_PROCESS_CPUTIME_ID), limit = timed->request.limits.seconds;
  if (overdue) give_up(timed->thread, NULL);
  overdue = busy > limit || seconds_on(CLOCK_MONOTONIC) - started > WAITING_FACTOR * limit;
  if (overdue) lua_sethook(timed->thread, give_up, LUA_MASKCOUNT, 1);
  if (busy > 0.5) setpriority(PRIO_PROCESS, 0, 5);  // a long load yields to the patch that plays
  errno = error;
}

void deadline_start(Load *load) {
  timed = load;
  started = seconds_on(CLOCK_MONOTONIC);
  sigaction(SIGALRM, &(struct sigaction){.sa_handler = tick, .sa_flags = SA_RESTART}, NULL);
  const struct timeval period = {.tv_usec = 100000};
  setitimer(ITIMER_REAL, &(struct itimerval){.it_interval = period, .it_value = period}, NULL);
}

void deadline_stop(void) { signal(SIGALRM, SIG_IGN); }
