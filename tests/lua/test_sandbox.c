// The limits of a load, and the life of the processes behind it.
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "engine/limits.h"
#include "lua/process/transfer.h"
#include "tests/lua/folder.h"

static int restore_limits(void **state) {
  (void)state;
  sandbox_limit(test_sandbox(), (LoadLimits){MOST_LOAD_SECONDS, MOST_LOAD_MEGABYTES});
  return 0;
}

static void the_world_is_out_of_reach(void **state) {
  (void)state;
  static const char *const names[] = {"io", "os", "debug", "package", "dofile", "loadfile"};
  for (size_t i = 0; i < COUNT_OF(names); i++)
    assert_mistake(text_of("return %s", names[i]),
                   text_of("patch.lua:1: '%s' is not available", names[i]));
  assert_matches(printed_by("print(load(string.dump(function() end), 'x', 'b'))"), "^nil.*binary");
  assert_string_equal(printed_by("print(load('return tanh(0)')(), utf8.char(233))"), "0.0\té\n");
}

static void nothing_outlasts_the_deadline(void **state) {
  (void)state;
  static const char *const endless[] = {
      "while true do end",
      "while true do pcall(function() while true do end end) end",
      "xpcall(error, function() while true do end end)",
      "setmetatable({}, { __gc = function() while true do end end }) collectgarbage()",
      "coroutine.wrap(function() while true do end end)()",
      "string.find(('a'):rep(60), ('a*'):rep(30) .. 'b')",
      "table.move({}, 1, math.maxinteger - 1, 2)",
      "require('pipe')",
  };
  assert_int_equal(mkfifo("pipe.lua", 0600), 0);
  sandbox_limit(test_sandbox(), (LoadLimits){0.15, MOST_LOAD_MEGABYTES});
  for (size_t i = 0; i < COUNT_OF(endless); i++)
    assert_mistake(text_of("\n%s\nreturn 0", endless[i]), "^patch.lua:2: .*time limit of 0.15 s");

  write_text("hangs.lua", "\n\nwhile true do end");
  write_text("patch.lua", "require('hangs')");
  const Outcome outcome = load_file("patch.lua");
  assert_matches(outcome.messages, "^hangs.lua:3: .*time limit");
  assert_string_equal(outcome.files, "patch.lua hangs.lua ");
}

static void memory_is_capped(void **state) {
  (void)state;
  static const char *const greedy[] = {
      "local t = {} for i = 1, 1e12 do t[i] = {} end",
      "local s = 'x' while true do s = s .. s end",
      "local s = ('x'):rep(1e9)",
      "local t = { input() } for i = 2, 1e4 do t[i] = i end while true do mix(t) end",
      "local s = ('x'):rep(1e5) while true do sine(1, { name = s }) end",
  };
  sandbox_limit(test_sandbox(), (LoadLimits){MOST_LOAD_SECONDS, 8});
  for (size_t i = 0; i < COUNT_OF(greedy); i++)
    assert_mistake(text_of("\n%s", greedy[i]), "^patch.lua:2: .*memory limit of 8 MB");
  assert_string_equal(printed_by("for _ = 1, 200 do local s = ('garbage!'):rep(1e4) end"), "");
}

static void nodes_fit_up_to_the_limit(void **state) {
  (void)state;
  sandbox_limit(test_sandbox(), (LoadLimits){60, MOST_LOAD_MEGABYTES});
  Graph *graph = graph_of(
      text_of("local x = input() for _ = 2, %d do x = -x end return x", MOST_NODES), TEST_RATE);
  assert_int_equal(graph->nodes.count, MOST_NODES);
  graph_destroy(graph);
  assert_mistake("local x = input()\nwhile true do x = -x end",
                 "^patch.lua:2: .*limit of 250000 nodes");
}

static void a_flood_of_print_is_cut_short(void **state) {
  (void)state;
  const char *text = printed_by("for _ = 1, 1e4 do print(('x'):rep(999)) end error('last')");
  assert_in_range(strlen(text), 1000000, 1100000);
  assert_matches(text + strlen(text) - 100, "not shown\npatch.lua:1: last\n$");
}

static void *cancel_until(void *done) {
  while (!atomic_load((atomic_bool *)done)) {
    sandbox_cancel(test_sandbox());
    usleep(1000);
  }
  return NULL;
}

static void a_load_can_be_cancelled(void **state) {
  (void)state;
  atomic_bool done = false;
  pthread_t thread;
  assert_int_equal(pthread_create(&thread, NULL, cancel_until, &done), 0);
  const char *messages = printed_by("while true do end");
  atomic_store(&done, true);
  pthread_join(thread, NULL);
  assert_matches(messages, "^patch.lua: the load was stopped");
  sandbox_cancel(test_sandbox());
  assert_string_equal(printed_by("print('next')"), "next\n");
}

static bool reaches_end(int file) {
  char byte;
  return poll(&(struct pollfd){.fd = file, .events = POLLIN}, 1, 20000) == 1 &&
         read(file, &byte, 1) == 0;
}

// Stands in for the program: it leads a process group, and outlives a Ctrl-C.
static _Noreturn void be_the_program(void) {
  setpgid(0, 0);
  int ends[2];
  if (pipe(ends) != 0) _exit(1);
  Report report = {.stream = stderr};
  Sandbox *sandbox = sandbox_create(&report);
  signal(SIGINT, SIG_IGN);
  kill(0, SIGINT);
  close(ends[1]);
  if (!reaches_end(ends[0])) _exit(2);
  _exit(sandbox_load_text(sandbox, "patch.lua", "return 1", TEST_RATE, &report) ? 0 : 3);
}

static void the_server_survives_ctrl_c_and_holds_no_pipe(void **state) {
  (void)state;
  const pid_t program = fork();
  if (program == 0) be_the_program();
  int status;
  assert_int_equal(waitpid(program, &status, 0), program);
  assert_int_equal(status, 0);
}

// The patch blocks on reading a named pipe, whose writer then sees whether the reader is gone.
static void a_load_dies_with_the_program(void **state) {
  (void)state;
  assert_int_equal(mkfifo("held.lua", 0600), 0);
  const pid_t program = fork();
  if (program == 0) {
    Report report = {.stream = stderr};
    Sandbox *sandbox = sandbox_create(&report);
    sandbox_limit(sandbox, (LoadLimits){60, MOST_LOAD_MEGABYTES});
    sandbox_load_text(sandbox, "patch.lua", "require('held')", TEST_RATE, &report);
    _exit(0);
  }
  FILE *held = fopen("held.lua", "w");
  kill(program, SIGKILL);
  waitpid(program, NULL, 0);
  assert_int_equal(poll(&(struct pollfd){.fd = fileno(held)}, 1, 20000), 1);
  fclose(held);
}

static void a_reply_cut_short_gives_no_graph(void **state) {
  (void)state;
  Graph *graph =
      graph_of("return mix{ tf(input(), { 1 }, { 1, 2 }, { name = 'a' }), 1 }", TEST_RATE);
  Bytes reply;
  FILE *stream = open_memstream(&reply.data, &reply.size);
  reply_write_file(stream, "module.lua");
  reply_write_graph(stream, graph, 0);
  fclose(stream);
  graph_destroy(graph);
  for (size_t size = 0; size <= reply.size; size++) {
    graph =
        reply_read((Bytes){reply.data, size}, &(Request){.path = "patch.lua"}, NULL, &(Report){0});
    assert_int_equal(graph != NULL, size == reply.size);
    graph_destroy(graph);
  }
  free(reply.data);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_world_is_out_of_reach),
      cmocka_unit_test_teardown(nothing_outlasts_the_deadline, restore_limits),
      cmocka_unit_test_teardown(memory_is_capped, restore_limits),
      cmocka_unit_test_teardown(nodes_fit_up_to_the_limit, restore_limits),
      cmocka_unit_test(a_flood_of_print_is_cut_short),
      cmocka_unit_test(the_server_survives_ctrl_c_and_holds_no_pipe),
      cmocka_unit_test(a_load_dies_with_the_program),
      cmocka_unit_test(a_load_can_be_cancelled),
      cmocka_unit_test(a_reply_cut_short_gives_no_graph),
  };
  return cmocka_run_group_tests(tests, folder_enter, folder_leave);
}
