// An old file is replaced whole or not at all.
#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/files/output_file.h"
#include "cli/files/scratch.h"
#include "tests/cli/fixture.h"

static OutputFile *start(void **state, const char *path) {
  OutputFile *file = output_file_open(path, report_of(state));
  assert_non_null(file);
  fputs("new", output_file_stream(file));
  assert_true(output_file_flush(file, report_of(state)));
  return file;
}

static void commit_replaces_and_keeps_the_mode(void **state) {
  put_text("take", "old");
  chmod("take", 0640);
  OutputFile *file = start(state, "take");
  assert_text("take", "old");
  assert_true(output_file_commit(file, report_of(state)));
  assert_text("take", "new");
  struct stat status;
  assert_int_equal(stat("take", &status), 0);
  assert_int_equal(status.st_mode & 0777, 0640);
  assert_int_equal(files_in_folder(), 1);
}

static void discard_leaves_no_trace(void **state) {
  put_text("take", "old");
  output_file_discard(start(state, "take"));
  output_file_discard(start(state, "other"));
  assert_text("take", "old");
  assert_int_equal(files_in_folder(), 1);
}

static void a_link_stays_a_link(void **state) {
  assert_int_equal(symlink("real", "link"), 0);
  for (int round = 0; round < 2; round++) {  // first dangling, then not
    assert_true(output_file_commit(start(state, "link"), report_of(state)));
    assert_text("real", "new");
    put_text("real", "old");
    assert_text("link", "old");
  }
}

static void a_pipe_is_written_in_place(void **state) {
  assert_int_equal(mkfifo("pipe", 0600), 0);
  const int reader = open("pipe", O_RDONLY | O_NONBLOCK);
  assert_true(output_file_commit(start(state, "pipe"), report_of(state)));
  char text[8] = {0};
  assert_int_equal(read(reader, text, sizeof text), 3);
  assert_string_equal(text, "new");
  close(reader);
}

static void impossible_targets_are_named(void **state) {
  assert_null(output_file_open("missing/take", report_of(state)));
  assert_reported(state, "cannot write 'missing/take': No such file");
  assert_null(output_file_open(".", report_of(state)));
  assert_reported(state, "Is a directory");
}

static void a_named_scratch_file_goes_with_a_signal(void **state) {
  (void)state;
  const pid_t child = fork();
  if (child == 0) {
    Scratch scratch;
    signal(SIGTERM, SIG_DFL);
    if (scratch_open_named(&scratch, "take") >= 0 && files_in_folder() == 1) raise(SIGTERM);
    _exit(1);
  }
  int status = 0;
  assert_int_equal(waitpid(child, &status, 0), child);
  assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGTERM);
  assert_int_equal(files_in_folder(), 0);
}

static void a_named_scratch_file_is_kept_or_dropped(void **state) {
  (void)state;
  Scratch kept, dropped;
  const int descriptor = scratch_open_named(&kept, "take");
  close(scratch_open_named(&dropped, "take"));
  assert_int_equal(write(descriptor, "new", 3), 3);
  assert_true(scratch_keep(&kept, descriptor, "take"));
  close(descriptor);
  scratch_drop(&kept);
  scratch_drop(&dropped);
  assert_text("take", "new");
  assert_int_equal(files_in_folder(), 1);
}

int main(void) {
  const struct CMUnitTest tests[] = {FOLDER_TEST(commit_replaces_and_keeps_the_mode),
                                     FOLDER_TEST(discard_leaves_no_trace),
                                     FOLDER_TEST(a_link_stays_a_link),
                                     FOLDER_TEST(a_pipe_is_written_in_place),
                                     FOLDER_TEST(impossible_targets_are_named),
                                     FOLDER_TEST(a_named_scratch_file_goes_with_a_signal),
                                     FOLDER_TEST(a_named_scratch_file_is_kept_or_dropped)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
