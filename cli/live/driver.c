#include "cli/live/driver.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <uv.h>

#define LONGEST_CALL 5.0  // seconds; a Bluetooth device can take a few to wake

typedef struct {
  void (*function)(void *context);
  void *context;
  uv_mutex_t mutex;
  uv_cond_t changed;
  bool returned;
} Call;

static void ignore_jack(const char *message) { (void)message; }

static void ignore_alsa(const char *file, int line, const char *function, int error,
                        const char *format, ...) {
  (void)file, (void)line, (void)function, (void)error, (void)format;
}

AnyFunction driver_function(const char *name) {
  const union {
    void *symbol;
    AnyFunction function;
  } found = {dlsym(RTLD_DEFAULT, name)};
  return found.function;
}

static void set_handler(const char *setter_name, AnyFunction handler) {
  const AnyFunction setter = driver_function(setter_name);
  if (setter) ((void (*)(AnyFunction))setter)(handler);
}

// When a sound server dies, PortAudio's own thread prints failed expressions without end, and it
// has no handler to replace. So `stderr` becomes a stream that drops them and passes on the rest.
#ifdef __GLIBC__
static ssize_t write_unless_portaudio(void *cookie, const char *text, size_t size) {
  (void)cookie;
  static const char mark[] = "Expression '";
  const bool dropped = size >= strlen(mark) && memcmp(text, mark, strlen(mark)) == 0;
  return dropped ? (ssize_t)size : write(STDERR_FILENO, text, size);
}

static void ignore_portaudio(void) {
  FILE *filter = fopencookie(NULL, "w", (cookie_io_functions_t){.write = write_unless_portaudio});
  if (filter && setvbuf(filter, NULL, _IOLBF, BUFSIZ) == 0) stderr = filter;
}
#else
static void ignore_portaudio(void) {}
#endif

// ALSA and JACK also print between calls, from their own threads.
Driver driver_create(bool verbose, Report *report) {
  if (!verbose) {
    set_handler("snd_lib_error_set_handler", (AnyFunction)ignore_alsa);
    set_handler("jack_set_error_function", (AnyFunction)ignore_jack);
    set_handler("jack_set_info_function", (AnyFunction)ignore_jack);
    ignore_portaudio();
  }
  // PortAudio and RtMidi keep idle JACK clients. On PipeWire those would lock the quantum at
  // whatever another program has asked for.
  setenv("PIPEWIRE_PROPS", "{ node.lock-quantum = false }", 0);
  return (Driver){.report = report, .verbose = verbose};
}

// Returns what `open_stderr` needs.
static int shut_stderr(const Driver *driver) {
  const int nowhere = driver->verbose ? -1 : open("/dev/null", O_WRONLY | O_CLOEXEC);
  if (nowhere < 0) return -1;
  const int saved = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
  if (saved >= 0) dup2(nowhere, STDERR_FILENO);
  close(nowhere);
  return saved;
}

static void open_stderr(int saved) {
  if (saved < 0) return;
  dup2(saved, STDERR_FILENO);
  close(saved);
}

static void run_call(void *context) {
  Call *call = context;
  call->function(call->context);
  uv_mutex_lock(&call->mutex);
  call->returned = true;
  uv_cond_signal(&call->changed);
  uv_mutex_unlock(&call->mutex);
}

static bool returns_within(Call *call, double seconds) {
  uv_mutex_lock(&call->mutex);
  while (!call->returned &&
         uv_cond_timedwait(&call->changed, &call->mutex, (uint64_t)(seconds * 1e9)) == 0)
    continue;
  const bool returned = call->returned;
  uv_mutex_unlock(&call->mutex);
  return returned;
}

static bool await_call(Driver *driver, Call *call, int saved_stderr) {
  bool returned = returns_within(call, DRIVER_PATIENCE);
  open_stderr(saved_stderr);
  if (returned) return true;
  report_note(driver->report, (Location){0}, "the sound device does not answer; waiting for it");
  saved_stderr = shut_stderr(driver);
  returned = returns_within(call, LONGEST_CALL - DRIVER_PATIENCE);
  open_stderr(saved_stderr);
  if (!returned) report_error(driver->report, (Location){0}, "the sound device is lost");
  return returned;
}

bool driver_call(Driver *driver, void (*function)(void *context), void *context) {
  if (driver->stuck) return false;
  Call *call = calloc(1, sizeof *call);
  uv_thread_t thread;
  if (call) *call = (Call){.function = function, .context = context};
  const int saved_stderr = shut_stderr(driver);
  if (!call || uv_mutex_init(&call->mutex) || uv_cond_init(&call->changed) ||
      uv_thread_create(&thread, run_call, call)) {
    function(context);  // unguarded is better than not at all
    open_stderr(saved_stderr);
    free(call);
    return true;
  }
  driver->stuck = !await_call(driver, call, saved_stderr);
  if (driver->stuck) return false;
  uv_thread_join(&thread);
  uv_cond_destroy(&call->changed);
  uv_mutex_destroy(&call->mutex);
  free(call);
  return true;
}

void driver_exit_if_stuck(const Driver *driver, int status) {
  if (!driver->stuck) return;
  fflush(NULL);
  _exit(status);
}
