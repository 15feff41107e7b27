// The kernel cache and the compiler, when they are well and when they are not.
#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "engine/program.h"
#include "tests/support/support.h"

#define VOICE(cutoff, res) \
  "ladder(0.5 * input(), " cutoff " + input(2), " res ", { model = 'circuit' })"
static const char PATCH[] = "return " VOICE("900", "0.5");

static int make_folder(void **state) {
  const char *temporary = getenv("TMPDIR");
  *state = mkdtemp(arena_format(test_arena(), "%s/instanter 'cache' $(test)-XXXXXX",
                                temporary ? temporary : "/tmp"));
  return !*state;
}

// Returns the number of entries.
static int each_entry(const char *folder, int (*visit)(const char *path)) {
  int count = 0;
  DIR *entries = opendir(folder);
  for (const struct dirent *entry; entries && (entry = readdir(entries));) {
    if (entry->d_name[0] == '.') continue;
    if (visit) visit(text_of("%s/%s", folder, entry->d_name));
    count++;
  }
  if (entries) closedir(entries);
  return count;
}

static int remove_folder(void **state) {
  each_entry(*state, unlink);
  return rmdir(*state);  // fails if a compile left its workshop behind
}

// -1 unless the patch became native code.
static int kernels_compiled(const char *patch, const char *cache) {
  Report report = {.stream = stderr};
  const CompileOptions options = {.backend = BACKEND_NATIVE, .cache = cache};
  Program *program = program_compile(graph_of(patch, TEST_RATE), &options, &report);
  const int count = program ? (int)program_routines_compiled(program) : -1;
  program_destroy(program);
  return count;
}

static void editing_numbers_compiles_nothing(void **state) {
  assert_true(kernels_compiled(PATCH, *state) > 0);
  assert_int_equal(kernels_compiled("return " VOICE("1", "0"), *state), 0);
  assert_int_equal(kernels_compiled("return " VOICE("0.5", "-0.25"), *state), 0);
  assert_int_equal(kernels_compiled("return sinh(" VOICE("900", "0.5") ")", *state), 1);
}

static int flip_bytes(const char *path) {
  FILE *file = strstr(path, ".so") ? fopen(path, "r+") : NULL;
  if (!file) return 0;
  fseek(file, 4096, SEEK_SET);
  fputs("not code at all", file);
  return fclose(file);
}

static int cut_short(const char *path) { return truncate(path, 1000); }
static int open_to_all(const char *path) { return chmod(path, 0777); }

static void damaged_or_exposed_libraries_are_rebuilt(void **state) {
  const int count = kernels_compiled(PATCH, *state);
  int (*const harms[])(const char *) = {flip_bytes, cut_short, open_to_all};
  for (size_t i = 0; i < COUNT_OF(harms); i++) {
    each_entry(*state, harms[i]);
    assert_int_equal(kernels_compiled(PATCH, *state), count);
    assert_int_equal(kernels_compiled(PATCH, *state), 0);
  }
}

static void a_folder_that_is_not_safe_is_not_used(void **state) {
  assert_true(kernels_compiled(PATCH, "/dev/null/cache") > 0);
  assert_int_equal(chmod(*state, 0777), 0);
  assert_true(kernels_compiled(PATCH, *state) > 0);
  assert_int_equal(chmod(*state, 0700), 0);
  // Only root can give a folder away.
  if (!chown(*state, geteuid() + 1, (gid_t)-1)) assert_true(kernels_compiled(PATCH, *state) > 0);
  assert_int_equal(each_entry(*state, NULL), 0);
}

static void processes_share_a_cache(void **state) {
  enum { PROCESSES = 3 };
  pid_t children[PROCESSES];
  for (int i = 0; i < PROCESSES; i++) {
    Graph *graph = graph_of(PATCH, TEST_RATE);
    const CompileOptions options = {.backend = BACKEND_NATIVE, .cache = *state};
    children[i] = fork();
    if (!children[i]) _exit(!program_compile(graph, &options, &(Report){.stream = stderr}));
    graph_destroy(graph);
  }
  for (int i = 0; i < PROCESSES; i++) {
    int status = -1;
    waitpid(children[i], &status, 0);
    assert_int_equal(status, 0);
  }
  assert_int_equal(kernels_compiled(PATCH, *state), 0);
}

static void a_failing_compiler_costs_one_line(void **state) {
  const char *const compilers[] = {"no-such-compiler", "false", "true", "cc --no-such-flag"};
  for (size_t i = 0; i < 2 * COUNT_OF(compilers); i++) {
    const CompileOptions options = {.backend = i % 2 ? BACKEND_NATIVE : BACKEND_AUTO,
                                    .compiler = compilers[i / 2],
                                    .cache = *state};
    Capture capture;
    Program *program =
        program_compile(graph_of(PATCH, TEST_RATE), &options, capture_open(&capture));
    assert_matches(capture_close(&capture), i % 2 ? "^[^\n]*no native code[^\n]*\n$"
                                                  : "^[^\n]*compiler[^\n]*interpreter[^\n]*\n$");
    assert_true(i % 2 ? !program : program && !program_is_native(program));
    program_destroy(program);
  }
}

static off_t total_size;

static int add_size(const char *path) {
  struct stat status;
  if (!lstat(path, &status)) total_size += status.st_size;
  return 0;
}

static void the_oldest_libraries_are_pruned(void **state) {
  enum { MEGABYTE = 1 << 20, COUNT = CACHE_MEGABYTES + 8 };
  const char *folder = *state;
  for (int i = 0; i < COUNT; i++) {
    const int file = open(text_of("%s/%016x.so", folder, i), O_WRONLY | O_CREAT | O_CLOEXEC, 0700);
    assert_int_equal(ftruncate(file, MEGABYTE), 0);
    assert_int_equal(futimens(file, (struct timespec[]){{1000 + i, 0}, {1000 + i, 0}}), 0);
    close(file);
  }
  assert_true(kernels_compiled(PATCH, folder) > 0);
  each_entry(folder, add_size);
  assert_in_range(total_size, CACHE_MEGABYTES / 2 * MEGABYTE, CACHE_MEGABYTES * MEGABYTE);
  assert_int_equal(access(text_of("%s/%016x.so", folder, 0), F_OK), -1);
  assert_int_equal(access(text_of("%s/%016x.so", folder, COUNT - 1), F_OK), 0);
  assert_int_equal(kernels_compiled(PATCH, folder), 0);
}

// A resonance that rings throughout would show any state that the move lost.
static void the_move_to_native_code_is_not_heard(void **state) {
  enum { HALF = 1000 };
  const char *patch = "return ladder(impulse(), 500, 1.05, { model = 'circuit' }):svf(700, 90)";
  const CompileOptions options = {.cache = *state, .hurry = true};
  Program *program =
      program_compile(graph_of(patch, TEST_RATE), &options, &(Report){.stream = stderr});
  const Instance *instance = &program->instance;
  Player *player = player_create(&(PlayerOptions){.rate = TEST_RATE});
  player_load(player, program);
  assert_true(player_poll(player, &(PlayerEvent){0}));
  const Signal y = silence(2 * HALF);
  assert_true(instance_cost(instance) > 0);
  player_process(player, NULL, 0, (double *[]){y.samples}, 1, HALF);
  assert_true(program_routines_compiled(program) > 0);
  player_process(player, NULL, 0, (double *[]){y.samples + HALF}, 1, HALF);
  assert_true(instance_cost(instance) == 0);
  player_destroy(player);
  assert_close(y, RENDER(patch, .frames = 2 * HALF).channels[0], 1e-9);
}

#define IN_A_FOLDER(test) cmocka_unit_test_setup_teardown(test, make_folder, remove_folder)

int main(void) {
  const struct CMUnitTest tests[] = {IN_A_FOLDER(editing_numbers_compiles_nothing),
                                     IN_A_FOLDER(damaged_or_exposed_libraries_are_rebuilt),
                                     IN_A_FOLDER(a_folder_that_is_not_safe_is_not_used),
                                     IN_A_FOLDER(processes_share_a_cache),
                                     IN_A_FOLDER(the_oldest_libraries_are_pruned),
                                     IN_A_FOLDER(the_move_to_native_code_is_not_heard),
                                     IN_A_FOLDER(a_failing_compiler_costs_one_line)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
