// A thread of the library's own, which must not take signals that are meant for its host.
#pragma once

#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <uv.h>

// False with errno set.
static inline bool thread_start(uv_thread_t *thread, void (*work)(void *), void *context) {
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  const int error = uv_thread_create(thread, work, context);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  if (error) errno = -error;
  return !error;
}
