// The passes before the back end, each on a case small enough to work out by hand.
#include "engine/program.h"
#include "engine/solve/flow.h"
#include "tests/support/support.h"

static Program *compiled(const char *patch) {
  Report report = {.stream = stderr};
  const CompileOptions options = {.backend = BACKEND_INTERPRETER, .lanes = 4};
  Program *program = program_compile(graph_of(patch, TEST_RATE), &options, &report);
  assert_non_null(program);
  return program;
}

static uint32_t count_operations(const char *patch, Op op) {
  Program *program = compiled(patch);
  const Equations *equations = program_equations(program);
  uint32_t count = 0;
  for (Value v = 0; v < equations->list.count; v++) count += equation(equations, v)->op == op;
  program_destroy(program);
  return count;
}

// Those in the lanes of one task count as one.
static uint32_t count_parts(const char *patch, PartKind kind) {
  Program *program = compiled(patch);
  uint32_t count = 0;
  for (uint32_t t = 0; t < program->schedule.tasks.count; t++)
    for (uint32_t slot = 0; slot < program->schedule.tasks.items[t].parts.count; slot++) {
      const Task *task = &program->schedule.tasks.items[t];
      count += (!slot || task->lanes == 1) &&
               task_part(&program->schedule, task, slot)->shape->kind == kind;
    }
  program_destroy(program);
  return count;
}

static uint32_t count_unknowns(const char *patch) {
  Program *program = compiled(patch);
  uint32_t count = 0;
  for (uint32_t t = 0; t < program->schedule.parts.count; t++) {
    const Kernel *kernel = lowered_kernel(&program->lowered, &program->schedule.parts.items[t]);
    for (uint32_t i = 0; kernel && i < kernel->newtons.count; i++)
      count += kernel->newtons.items[i].size;
  }
  program_destroy(program);
  return count;
}

static void components_come_in_order_without_recursion(void **state) {
  (void)state;
  enum { LENGTH = 1000000 };
  Arena arena = {0};
  Digraph graph = {0};  // a chain, whose last three vertices form a cycle
  for (uint32_t v = 0; v < LENGTH; v++) {
    digraph_add_edge(&arena, &graph, v + 1 < LENGTH ? v + 1 : v - 2);
    digraph_end_vertex(&arena, &graph);
  }
  const Components components = digraph_components(&arena, &graph);
  assert_int_equal(components.count, LENGTH - 2);
  assert_int_equal(digraph_edges(&components.members, 0).count, 3);
  assert_true(components.cyclic[0] && !components.cyclic[1]);
  assert_int_equal(components.of[0], LENGTH - 3);
  arena_free(&arena);
}

static void constants_fold_and_dead_code_goes(void **state) {
  (void)state;
  assert_int_equal(count_operations("return rc(input(), 1000)", OP_TAN), 0);
  assert_int_equal(count_operations("return rc(input(), wire():from(1000))", OP_TAN), 0);
  assert_int_equal(count_operations("local unused = tanh(input()) return input()", OP_TANH), 0);
}

static void equal_terms_are_shared(void **state) {
  (void)state;
  const char *patch = "local x = input() for _ = 1, 4 do x = rc(x, 900 + input(2)) end return x";
  assert_int_equal(count_operations(patch, OP_TAN), 1);
  assert_int_equal(count_operations(patch, OP_STATE), 4);
}

static void each_number_out_of_range_warns_once(void **state) {
  (void)state;
  const Rendering out =
      RENDER("local x = input() for i = 1, 50 do x = svf(x, -i, -i / 7) end return x");
  assert_int_equal(out.warnings, 2);
  assert_matches(out.messages, "patch.lua:1: warning: svf: cutoff = -1 ");
  assert_matches(out.messages, "patch.lua:1: warning: svf: q = ");
}

static void the_dump_names_each_equation(void **state) {
  (void)state;
  Program *program = compiled("return tanh(input() * 3)");
  Capture capture;
  equations_dump(program_equations(program), capture_open(&capture)->stream);
  assert_string_equal(capture_close(&capture),
                      "v0 = input #0\nv1 = number 3\nv2 = mul v0 v1\nv3 = tanh v2\n");
  program_destroy(program);
}

static void slopes_are_derivatives(void **state) {
  (void)state;
  const double point[] = {0.4, 0.7, -0.3}, h = 1e-6;
  const Term operands[] = {literal(point[0]), literal(point[1]), literal(point[2])};
  for (Op op = 0; op < OP_SCRAMBLE; op++) {
    const double y = op_evaluate(op, point[0], point[1], point[2]);
    for (uint32_t i = 0; i < operations[op].arity; i++) {
      const double moved = op_evaluate(op, point[0] + h * (i == 0), point[1] + h * (i == 1),
                                       point[2] + h * (i == 2));
      assert_near(term_slope(op, i, operands, literal(y)).literal, (moved - y) / h, 1e-5);
    }
  }
}

// Newton's method stops on the bends, so one that is too small would cost accuracy.
static void bends_bound_the_error_of_the_tangent(void **state) {
  (void)state;
  const double move = 1e-3;
  const Term moves[] = {literal(move), literal(move), literal(0)};
  for (Op op = 0; op < OP_SCRAMBLE; op++) {
    for (int k = 1; k < 40; k++) {
      const Term x[] = {literal(k / 41.0), literal(0.7), literal(0.2)};
      const Term y = term_operation(op, x[0], x[1], x[2]);
      double tangent = 0;
      for (uint32_t i = 0; i < operations[op].arity; i++)
        tangent += term_slope(op, i, x, y).literal * moves[i].literal;
      const double error =
          op_evaluate(op, x[0].literal + move, 0.7 + move, 0.2) - y.literal - tangent;
      const double bend = term_bend(op, x, moves, y, literal(tangent), 0.01).literal;
      assert_true(fabs(error) <= 1.1 * bend * (1 + fabs(y.literal)) + 1e-15);
    }
  }
}

// a = a + b + 1 and b = b - a + 2: both pivots are zero, and a = 2, b = -1.
static void elimination_exchanges_rows(void **state) {
  (void)state;
  Arena arena = {0};
  Flow *flow = flow_create(&arena, 2, false);
  const double weights[2][2] = {{1, 1}, {-1, 1}};
  for (uint32_t row = 0; row < 2; row++) {
    flow_add_source(flow, row, literal(row + 1));
    for (uint32_t column = 0; column < 2; column++)
      flow_add_edge(flow, row, column, literal(weights[row][column]));
  }
  FlowSolution solution;
  assert_true(flow_solve(flow, &(Equations){0}, 0, &solution));
  assert_true(term_is(solution.values[0], 2) && term_is(solution.values[1], -1));
  assert_true(term_is(solution.unstable, 0));
  arena_free(&arena);
}

static void linear_sections_merge_up_to_eight_states(void **state) {
  (void)state;
  assert_int_equal(count_parts("return svf(input(), 100) + svf(input(), 300).hp", PART_LINEAR), 1);
  assert_int_equal(count_parts("return input():svf(100):svf(300)", PART_LINEAR), 2);
  assert_int_equal(
      count_parts("local t = {} for i = 1, 16 do t[i] = svf(input(), 100 * i).bp end return mix(t)",
                  PART_LINEAR),
      4);
}

static void a_running_sum_merges_as_a_mix_does(void **state) {
  (void)state;
  const char *patch =
      "local sum = 0 for i = 1, 32 do sum = sum + svf(input(), 100 * i).bp end return sum";
  assert_int_equal(count_parts(patch, PART_LINEAR), 8);
  const Signal x = noise_signal(100, 1);
  for (int n = 2; n < 12; n++) {
    const char *sum = text_of(
        "local s = input() for i = 2, %d do s = i %% 3 > 0 and s + i * input() or i * input() + s "
        "end return s",
        n);
    assert_close(render_mono(sum, x), scaled(x, n * (n + 1) / 2.0), 1e-15);
  }
}

static void independent_loops_become_lanes(void **state) {
  (void)state;
#define VOICE "ladder(x, 100 * i, 0.5, { model = 'circuit' })"
  assert_int_equal(
      count_parts("local x, t = input(), {} for i = 1, 9 do t[i] = " VOICE " end return mix(t)",
                  PART_LOOP),
      2);
  assert_int_equal(
      count_parts("local x = input() for i = 1, 9 do x = " VOICE " end return x", PART_LOOP), 9);
}

static int least_reach(const char *patch) {
  Program *program = compiled(patch);
  int reach = BLOCK;
  for (uint32_t t = 0; t < program->schedule.tasks.count; t++)
    if (program->lowered.calls[t].reach < reach) reach = program->lowered.calls[t].reach;
  program_destroy(program);
  return reach;
}

static void a_loop_advances_as_far_as_its_delay(void **state) {
  (void)state;
  static const int delays[] = {3, 8, 48, 127, 4800};
  for (size_t i = 0; i < COUNT_OF(delays); i++) {
    const char *patch = text_of(
        "return feedback(function(y) return input() + tanh(delay(y, %d / rate)) end)", delays[i]);
    assert_int_equal(least_reach(patch), delays[i] < BLOCK ? delays[i] : BLOCK);
  }
}

static void buffers_are_reused(void **state) {
  (void)state;
  Program *program =
      compiled("local sum = 0 for i = 1, 500 do sum = tanh(i * input()) + sum end return sum");
  assert_in_range(program->schedule.buffer_count, 2, 40);
  program_destroy(program);
}

static void newton_gets_the_fewest_unknowns(void **state) {
  (void)state;
  assert_int_equal(count_unknowns("return ladder(input(), 900, 0.5, { model = 'saturating' })"), 1);
  assert_int_equal(
      count_unknowns("return ladder(input(), 900, 0.5, { model = 'saturating', solve = 'cheap' })"),
      0);
  assert_int_equal(count_unknowns("return ladder(input(), 900, 0.5, { model = 'circuit' })"), 4);
  assert_int_equal(count_unknowns("return diode_ladder(input(), 900, 0.5, { model = 'circuit' })"),
                   4);
  assert_int_equal(
      count_unknowns("return feedback(function(y) return input() - exp(y) + exp(-2 * y) end)"), 1);
  assert_int_equal(
      count_unknowns("return feedback(function(y) return ladder(input(), 900 + 100 * y) end)"), 1);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(components_come_in_order_without_recursion),
                                     cmocka_unit_test(constants_fold_and_dead_code_goes),
                                     cmocka_unit_test(equal_terms_are_shared),
                                     cmocka_unit_test(each_number_out_of_range_warns_once),
                                     cmocka_unit_test(the_dump_names_each_equation),
                                     cmocka_unit_test(slopes_are_derivatives),
                                     cmocka_unit_test(bends_bound_the_error_of_the_tangent),
                                     cmocka_unit_test(elimination_exchanges_rows),
                                     cmocka_unit_test(linear_sections_merge_up_to_eight_states),
                                     cmocka_unit_test(a_running_sum_merges_as_a_mix_does),
                                     cmocka_unit_test(independent_loops_become_lanes),
                                     cmocka_unit_test(a_loop_advances_as_far_as_its_delay),
                                     cmocka_unit_test(buffers_are_reused),
                                     cmocka_unit_test(newton_gets_the_fewest_unknowns)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
