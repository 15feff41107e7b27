#include "engine/backend/compiler.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "engine/base/hash.h"

extern char **environ;  // NOLINT(readability-redundant-declaration): not all systems declare it

enum { PATIENCE_SECONDS = 60, GLANCE_MILLISECONDS = 2, NICENESS = 10 };

// Kernels arrive in the form that they should run in, so -O1 gives the code of -O2 sooner. GCC
// fuses multiplications and additions only with -fexpensive-optimizations.
static const char COMMON_FLAGS[] =
    "-std=gnu11 -O1 -fexpensive-optimizations -ffp-contract=fast -fcaller-saves -fstrict-aliasing "
    "-fno-math-errno -fno-trapping-math "
    "-fno-stack-protector -fno-asynchronous-unwind-tables -w -pipe -fPIC -shared "
#ifndef __APPLE__
    "-nostdlib"  // libm is in the process already, and linking it takes longer than compiling
#endif
    ;

uint32_t cpu_vector_width(void) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq")) return 8;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return 4;
#endif
  return 2;
}

// engine/CMakeLists.txt builds the interpreter with the same.
static const char *cpu_flags(uint32_t width) {
  return width == 8 ? "-mavx512vl -mavx512dq -mfma" : width == 4 ? "-mavx2 -mfma" : "";
}

void words_add(Arena *arena, Words *words, const char *text) {
  char *rest = arena_string(arena, text ? text : "");
  for (const char *word; (word = strsep(&rest, " \t"));)
    if (*word) PUSH(arena, *words, word);
}

static bool is_program(const char *path, struct stat *status) {
  return !stat(path, status) && S_ISREG(status->st_mode) && !access(path, X_OK);
}

static const char *find_program(Arena *arena, const char *name, struct stat *status) {
  if (strchr(name, '/')) return is_program(name, status) ? name : NULL;
  const char *folders = getenv("PATH");
  char *rest = NULL;
  for (char *folder =
           strtok_r(arena_string(arena, folders ? folders : "/usr/bin:/bin"), ":", &rest);
       folder; folder = strtok_r(NULL, ":", &rest)) {
    const char *path = arena_format(arena, "%s/%s", folder, name);
    if (is_program(path, status)) return path;
  }
  return NULL;
}

bool compiler_find(Compiler *compiler, Arena *arena, const char *command, uint32_t width,
                   char reason[REASON_SIZE]) {
  *compiler = (Compiler){0};
  if (!command) command = getenv("CC");
  if (command) words_add(arena, &compiler->words, command);
  if (!compiler->words.count) words_add(arena, &compiler->words, "cc");
  struct stat status;
  const char *path = find_program(arena, compiler->words.items[0], &status);
  if (!path) {
    snprintf(reason, REASON_SIZE, "the C compiler '%s' was not found", compiler->words.items[0]);
    return false;
  }
  compiler->words.items[0] = path;
  words_add(arena, &compiler->words, COMMON_FLAGS);
  words_add(arena, &compiler->words, cpu_flags(width));
  compiler->identity = hash_mix((uint64_t)status.st_size, (uint64_t)status.st_mtime);
  for (uint32_t i = 0; i < compiler->words.count; i++)
    compiler->identity = hash_text(compiler->identity, compiler->words.items[i]);
  return true;
}

// The compiler gets a process group, so that one which hangs can be ended with all its passes.
static int spawn(const Compiler *compiler, Arena *arena, const Job *job, int messages,
                 pid_t *child) {
  const char **words = NEW(arena, const char *, compiler->words.count + 4);
  memcpy(words, compiler->words.items, compiler->words.count * sizeof *words);
  memcpy(words + compiler->words.count, (const char *[]){job->source, "-o", job->library},
         3 * sizeof *words);
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  sigset_t none;
  sigemptyset(&none);
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, messages, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, messages, STDERR_FILENO);
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
  const int error =
      posix_spawn(child, words[0], &actions, &attributes, (char *const *)words, environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

// Reads until every compiler has closed the pipe, and keeps the first line. False on a timeout.
static bool drain(const Compiler *compiler, int messages, char *line, size_t size) {
  size_t length = 0;
  for (int waited = 0;;) {
    const int ready =
        poll(&(struct pollfd){.fd = messages, .events = POLLIN}, 1, GLANCE_MILLISECONDS);
    waited += GLANCE_MILLISECONDS;
    if (!ready && waited < 1000 * PATIENCE_SECONDS && !compiler->called_off) continue;
    char ignored[1024];
    const bool room = length + 1 < size;
    const ssize_t count = ready > 0 ? read(messages, room ? line + length : ignored,
                                           room ? size - 1 - length : sizeof ignored)
                                    : ready;
    if (count < 0 && errno == EINTR) continue;
    if (count > 0 && room) length += (size_t)count;
    if (count > 0) continue;
    line[length] = '\0';
    line[strcspn(line, "\n")] = '\0';
    return ready != 0;
  }
}

static bool succeeded(pid_t child) {
  int status = 0;
  pid_t ended;
  while ((ended = waitpid(child, &status, 0)) < 0 && errno == EINTR) continue;
  // A parent that ignores SIGCHLD leaves no status; loading the library will tell.
  return ended < 0 || (WIFEXITED(status) && WEXITSTATUS(status) == 0);
}

bool compiler_run(Compiler *compiler, Arena *arena, const Job *jobs, uint32_t count,
                  char reason[REASON_SIZE]) {
  int messages[2], error = 0;
  if (pipe(messages)) {
    snprintf(reason, REASON_SIZE, "the C compiler cannot be run: %s", strerror(errno));
    return false;
  }
  for (int i = 0; i < 2; i++) fcntl(messages[i], F_SETFD, FD_CLOEXEC);
  pid_t children[MOST_JOBS];
  uint32_t started = 0;
  while (started < count &&
         !(error = spawn(compiler, arena, &jobs[started], messages[1], &children[started])))
    started++;
  close(messages[1]);
  for (uint32_t i = 0; compiler->yields && i < started; i++)
    setpriority(PRIO_PGRP, (id_t)children[i], NICENESS);
  char said[160];
  const bool in_time = drain(compiler, messages[0], said, sizeof said);
  close(messages[0]);
  compiler->hung = !in_time;
  bool built = in_time && !error;
  for (uint32_t i = 0; i < started; i++) {
    if (!in_time) kill(-children[i], SIGKILL);
    built &= succeeded(children[i]);
  }
  const char *why = error ? strerror(error) : in_time ? said : "it took too long";
  if (!built)
    snprintf(reason, REASON_SIZE, "the C compiler '%s' failed%s%s", compiler->words.items[0],
             *why ? ": " : "", why);
  return built;
}
