#include "tests/lua/folder.h"

#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char *folder;

int folder_enter(void **state) {
  (void)state;
  test_sandbox();  // made elsewhere, so a load has to follow the program into the folder
  const char *parent = getenv("TMPDIR");
  folder = arena_string(test_arena(), text_of("%s/instanter-XXXXXX", parent ? parent : "/tmp"));
  return mkdtemp(folder) ? chdir(folder) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
  (void)status, (void)kind, (void)place;
  return remove(path);
}

int folder_leave(void **state) {
  (void)state;
  return chdir("/") || nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

void write_bytes(const char *path, const char *bytes, size_t size) {
  FILE *file = fopen(path, "wb");
  assert_non_null(file);
  assert_int_equal(fwrite(bytes, 1, size, file), size);
  assert_int_equal(fclose(file), 0);
}

void write_text(const char *path, const char *text) { write_bytes(path, text, strlen(text)); }

Outcome load_file(const char *path) {
  Capture capture;
  FileList files = {0};
  Graph *graph = sandbox_load(test_sandbox(), path, TEST_RATE, &files, capture_open(&capture));
  assert_int_equal(capture.report.errors, graph == NULL);
  Outcome outcome = {.loaded = graph != NULL, .messages = capture_close(&capture), .files = ""};
  if (graph) outcome.number = graph->outputs.items[0].number;
  for (uint32_t i = 0; i < files.paths.count; i++)
    outcome.files = text_of("%s%s ", outcome.files, files.paths.items[i]);
  arena_free(&files.arena);
  graph_destroy(graph);
  return outcome;
}

const char *printed_by(const char *statements) {
  Capture capture;
  graph_destroy(sandbox_load_text(test_sandbox(), "patch.lua", text_of("%s\nreturn 0", statements),
                                  TEST_RATE, capture_open(&capture)));
  return capture_close(&capture);
}
