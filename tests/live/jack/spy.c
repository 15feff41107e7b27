// Preloaded into the program, this wraps its PortAudio callback and counts the calls from inside it
// that allocate, lock, sleep or do I/O. It prints the counts when the stream closes.
//   SPY_MISBEHAVE: the wrapper itself allocates and locks, to show that it would be caught.
//   SPY_DEAD_DEVICE: the stream starts with no error, and never calls back.
//   SPY_GIVE_UP: the stream ends by itself, once, after a few callbacks.
#undef _FORTIFY_SOURCE
#include <dlfcn.h>
#include <malloc.h>
#include <portaudio.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

static _Thread_local bool inside __attribute__((tls_model("initial-exec")));
static atomic_ulong callbacks, allocations, waits;
static PaStreamCallback *real_callback;
static bool misbehave, give_up;

#define NEXT(name) (__extension__(__typeof__(&(name))) dlsym(RTLD_NEXT, #name))

// glibc's own names, because `dlsym` may allocate.
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *old, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
void __libc_free(void *old);

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name,bugprone-macro-parentheses)
#define WATCH(counter, Result, name, parameters, call) \
  Result name parameters {                             \
    if (inside) counter++;                             \
    return call;                                       \
  }
#define PASS(counter, Result, name, parameters, arguments) \
  WATCH(counter, Result, name, parameters, NEXT(name) arguments)

WATCH(allocations, void *, malloc, (size_t n), __libc_malloc(n))
WATCH(allocations, void *, calloc, (size_t m, size_t n), __libc_calloc(m, n))
WATCH(allocations, void *, realloc, (void *p, size_t n), __libc_realloc(p, n))
WATCH(allocations, void *, aligned_alloc, (size_t a, size_t n), __libc_memalign(a, n))
PASS(allocations, int, posix_memalign, (void **p, size_t a, size_t n), (p, a, n))
PASS(allocations, void *, mmap64, (void *p, size_t n, int m, int f, int d, off64_t o),
     (p, n, m, f, d, o))
PASS(allocations, int, munmap, (void *p, size_t n), (p, n))
PASS(waits, int, pthread_mutex_lock, (pthread_mutex_t * m), (m))
PASS(waits, int, pthread_mutex_trylock, (pthread_mutex_t * m), (m))
PASS(waits, int, pthread_rwlock_rdlock, (pthread_rwlock_t * l), (l))
PASS(waits, int, pthread_rwlock_wrlock, (pthread_rwlock_t * l), (l))
PASS(waits, int, pthread_spin_lock, (pthread_spinlock_t * l), (l))
PASS(waits, int, sem_wait, (sem_t * s), (s))
PASS(waits, int, nanosleep, (const struct timespec *t, struct timespec *r), (t, r))
PASS(waits, int, dlclose, (void *h), (h))
PASS(waits, ssize_t, read, (int d, void *p, size_t n), (d, p, n))
PASS(waits, ssize_t, write, (int d, const void *p, size_t n), (d, p, n))
PASS(waits, int, fputs, (const char *s, FILE *f), (s, f))
PASS(waits, size_t, fwrite, (const void *p, size_t m, size_t n, FILE *f), (p, m, n, f))

void free(void *old) {
  if (inside) allocations++;
  __libc_free(old);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name,bugprone-macro-parentheses)

static int watch_callback(const void *input, void *output, unsigned long frames,
                          const PaStreamCallbackTimeInfo *time, PaStreamCallbackFlags flags,
                          void *context) {
  callbacks++;
  inside = true;
  if (misbehave) {
    pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&mutex);
    pthread_mutex_unlock(&mutex);
    fclose(fmemopen(NULL, 1, "w+"));  // allocates from within the C library
  }
  const int result = real_callback(input, output, frames, time, flags, context);
  inside = false;
  return give_up && callbacks == 20 ? paAbort : result;
}

PaError Pa_OpenStream(PaStream **stream, const PaStreamParameters *inputParameters,
                      const PaStreamParameters *outputParameters, double sampleRate,
                      unsigned long framesPerBuffer, PaStreamFlags streamFlags,
                      PaStreamCallback *streamCallback, void *userData) {
  real_callback = streamCallback;
  misbehave = getenv("SPY_MISBEHAVE");
  give_up = getenv("SPY_GIVE_UP");
  return NEXT(Pa_OpenStream)(stream, inputParameters, outputParameters, sampleRate, framesPerBuffer,
                             streamFlags, watch_callback, userData);
}

PaError Pa_StartStream(PaStream *stream) {
  return getenv("SPY_DEAD_DEVICE") ? paNoError : NEXT(Pa_StartStream)(stream);
}

PaError Pa_CloseStream(PaStream *stream) {
  FILE *file = fopen("spy.log", "w");
  if (file) {
    fprintf(file, "callbacks %s, allocations %s, waits %s\n", callbacks ? "some" : "none",
            allocations ? "some" : "none", waits ? "some" : "none");
    fclose(file);
  }
  return NEXT(Pa_CloseStream)(stream);
}
