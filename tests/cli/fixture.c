#include "tests/cli/fixture.h"

#include <dirent.h>
#include <math.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
  char folder[32];
  Report report;
  char *messages;
  size_t size, seen;
} Fixture;

// Counts the files of the working folder, and removes them if asked to.
static int visit_files(bool removes) {
  DIR *folder = opendir(".");
  if (!folder) return -1;
  int count = 0;
  for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
    if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0) continue;
    if (removes) remove(entry->d_name);
    count++;
  }
  closedir(folder);
  return count;
}

int files_in_folder(void) { return visit_files(false); }

int folder_enter(void **state) {
  Fixture *fixture = *state = test_calloc(1, sizeof *fixture);
  snprintf(fixture->folder, sizeof fixture->folder, "folder-XXXXXX");
  fixture->report.stream = open_memstream(&fixture->messages, &fixture->size);
  return mkdtemp(fixture->folder) ? chdir(fixture->folder) : -1;
}

int folder_leave(void **state) {
  Fixture *fixture = *state;
  visit_files(true);
  const int result = chdir("..") || rmdir(fixture->folder);
  fclose(fixture->report.stream);
  free(fixture->messages);
  test_free(fixture);
  return result;
}

Report *report_of(void **state) { return &((Fixture *)*state)->report; }

void assert_reported(void **state, const char *text) {
  Fixture *fixture = *state;
  fflush(fixture->report.stream);
  const char *messages = fixture->messages + fixture->seen;
  if (*text ? !strstr(messages, text) : *messages != 0)
    fail_msg("expected \"%s\" in \"%s\"", text, messages);
  fixture->seen = fixture->size;
}

void put_text(const char *path, const char *text) {
  FILE *file = fopen(path, "w");
  assert_non_null(file);
  fputs(text, file);
  assert_int_equal(fclose(file), 0);
}

void assert_text(const char *path, const char *text) {
  char found[256] = {0};
  FILE *file = fopen(path, "r");
  assert_non_null(file);
  assert_int_equal(fread(found, 1, sizeof found - 1, file), strlen(text));
  fclose(file);
  assert_string_equal(found, text);
}

double tone_at(double hz, double rate, size_t frame) {
  return 0.5 * sin(2 * M_PI * hz * (double)frame / rate);
}

void put_tones(const char *path, int format, int rate, int channels, int frames, double hz) {
  SF_INFO info = {.samplerate = rate, .channels = channels, .format = format};
  SNDFILE *file = sf_open(path, SFM_WRITE, &info);
  assert_non_null(file);
  for (size_t i = 0; i < (size_t)frames; i++) {
    double frame[8];
    for (int c = 0; c < channels; c++) frame[c] = tone_at(hz * (c + 1), rate, i);
    assert_int_equal(sf_writef_double(file, frame, 1), 1);
  }
  sf_close(file);
}
