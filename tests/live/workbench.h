// A scratch folder, and programs that run in it while a test goes on. Nothing here fails for being
// slow: each wait is for a condition, and gives up only after far longer than it should need.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "engine/base/report.h"

#define PATIENCE 40  // seconds

// Polls until the condition holds, and runs the statement that follows in between.
#define AWAIT(condition) \
  for (const double deadline_ = seconds_now() + PATIENCE; !(condition) && nap_before(deadline_);)

double seconds_now(void);
bool nap_before(double deadline);

// Ends the test program, for what is no fault of the code under test.
void require(bool condition, const char *what);

// Makes the folder and goes into it, and hides the machine's own sound devices. It is removed, and
// all programs are stopped, at exit.
void workbench_open(void);

PRINTF_LIKE(2) void write_file(const char *path, const char *format, ...);
void write_constant_sound(const char *path, double level);

// Runs a command with `sh`, and returns its exit status.
PRINTF_LIKE(1) int shell(const char *format, ...);

// Starts a command with `sh`'s `exec`. Its output goes to the log, and $INSTANTER is the program.
PRINTF_LIKE(2) pid_t start(const char *log, const char *format, ...);

// Sends the signal unless it is 0, and waits. Returns the exit status, or -1 if there was none.
int finish(pid_t process, int signal);
int finish_within(pid_t process, int signal, double seconds);  // then kills it
void finish_all_but(pid_t spared);

const char *read_log(const char *log);  // valid until the next call
int count_in_log(const char *log, const char *text);
bool await_in_log(const char *log, const char *text, int times);  // prints the log if it fails

typedef struct {
  float *samples;  // interleaved; free them
  size_t frames, channels;
  int rate;
} Sound;

Sound read_sound(const char *path);

// The largest second difference. For a sine of amplitude A it is about A·(2π·hz/rate)², and for a
// click about the click's height.
double roughness(const float *samples, size_t frames, size_t stride);
