#include "tests/live/workbench.h"

#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include <uv.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "engine/base/arena.h"

enum { LONGEST_COMMAND = 4096 };

static char folder[] = "/tmp/instanter-live-XXXXXX";
static pid_t running[16];

double seconds_now(void) { return (double)uv_hrtime() / 1e9; }

bool nap_before(double deadline) {
  uv_sleep(2);
  return seconds_now() < deadline;
}

void require(bool condition, const char *what) {
  if (condition) return;
  fprintf(stderr, "cannot %s\n", what);
  exit(EXIT_FAILURE);
}

void finish_all_but(pid_t spared) {
  for (size_t i = COUNT_OF(running); i-- > 0;)
    if (running[i] && running[i] != spared) finish(running[i], SIGTERM);
}

static void close_workbench(void) {
  finish_all_but(0);
  shell("rm -rf %s", folder);
}

void workbench_open(void) {
  require(mkdtemp(folder) && chdir(folder) == 0, "make a scratch folder");
  atexit(close_workbench);
  char path[sizeof folder + 16];
  snprintf(path, sizeof path, "%s/alsa.conf", folder);
  write_file(path, "pcm.default { type hw card 31 }\n");  // an empty one aborts PortAudio
  setenv("ALSA_CONFIG_PATH", path, 1);
  setenv("XDG_RUNTIME_DIR", folder, 1);
  setenv("PIPEWIRE_RUNTIME_DIR", folder, 1);
  unsetenv("PIPEWIRE_REMOTE");
  setenv("PULSE_SERVER", "unix:none", 1);
  setenv("JACK_DEFAULT_SERVER", "instanter-test-none", 1);
  setenv("JACK_NO_START_SERVER", "1", 1);
  setenv("JACK_NO_AUDIO_RESERVATION", "1", 1);
  setenv("INSTANTER", PROGRAM, 0);
}

void write_file(const char *path, const char *format, ...) {
  FILE *file = fopen(path, "w");
  require(file, "write a file");
  va_list arguments;
  va_start(arguments, format);
  vfprintf(file, format, arguments);
  va_end(arguments);
  fclose(file);
}

void write_constant_sound(const char *path, double level) {
  SF_INFO info = {.samplerate = 48000, .channels = 1, .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
  SNDFILE *file = sf_open(path, SFM_WRITE, &info);
  require(file, "write a sound");
  double samples[1000];
  for (size_t i = 0; i < COUNT_OF(samples); i++) samples[i] = level;
  sf_write_double(file, samples, COUNT_OF(samples));
  sf_close(file);
}

static pid_t spawn(const char *command, const char *log) {
  size_t slot = 0;
  while (slot < COUNT_OF(running) && running[slot]) slot++;
  const int output = log ? open(log, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600) : 2;
  const pid_t process = slot < COUNT_OF(running) && output >= 0 ? fork() : -1;
  require(process >= 0, "start a program");
  if (process == 0) {
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGTERM);  // a test that crashes leaves no server behind
#endif
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    dup2(output, STDOUT_FILENO);
    dup2(output, STDERR_FILENO);
    execl("/bin/sh", "sh", "-c", command, NULL);
    _exit(127);
  }
  if (log) close(output);
  return running[slot] = process;
}

int shell(const char *format, ...) {
  char command[LONGEST_COMMAND];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(command, sizeof command, format, arguments);
  va_end(arguments);
  return finish(spawn(command, NULL), 0);
}

pid_t start(const char *log, const char *format, ...) {
  char command[LONGEST_COMMAND] = "exec ";
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(command + strlen(command), sizeof command - strlen(command), format, arguments);
  va_end(arguments);
  return spawn(command, log);
}

int finish(pid_t process, int signal) { return finish_within(process, signal, PATIENCE); }

int finish_within(pid_t process, int signal, double seconds) {
  int status = 0;
  bool ended = false;
  if (signal) kill(process, signal);
  kill(process, SIGCONT);
  const double deadline = seconds_now() + seconds;
  do ended = waitpid(process, &status, WNOHANG) == process;
  while (!ended && nap_before(deadline));
  if (!ended && kill(process, SIGKILL) == 0) waitpid(process, &status, 0);
  for (size_t i = 0; i < COUNT_OF(running); i++)
    if (running[i] == process) running[i] = 0;
  return ended && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

const char *read_log(const char *log) {
  static char text[1 << 20];
  FILE *file = fopen(log, "r");
  text[file ? fread(text, 1, sizeof text - 1, file) : 0] = 0;
  if (file) fclose(file);
  return text;
}

int count_in_log(const char *log, const char *text) {
  int count = 0;
  for (const char *at = read_log(log); (at = strstr(at, text)); at++) count++;
  return count;
}

bool await_in_log(const char *log, const char *text, int times) {
  AWAIT(count_in_log(log, text) >= times);
  if (count_in_log(log, text) >= times) return true;
  fprintf(stderr, "%s lacks %d of \"%s\":\n%s", log, times, text, read_log(log));
  return false;
}

Sound read_sound(const char *path) {
  SF_INFO info = {0};
  SNDFILE *file = sf_open(path, SFM_READ, &info);
  if (!file) return (Sound){0};
  Sound sound = {.channels = (size_t)info.channels, .rate = info.samplerate};
  sound.samples = calloc((size_t)info.frames + 1, sound.channels * sizeof(float));
  require(sound.samples, "hold a sound");
  sound.frames = (size_t)sf_readf_float(file, sound.samples, info.frames);
  sf_close(file);
  return sound;
}

double roughness(const float *samples, size_t frames, size_t stride) {
  double most = 0;
  for (size_t i = 2 * stride; i < frames * stride; i += stride)
    most = fmax(most, fabs(samples[i] - 2.0 * samples[i - stride] + samples[i - 2 * stride]));
  return most;
}
