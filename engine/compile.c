// The compiler's passes, in order.
#include <stdlib.h>

#include "engine/program.h"
#include "engine/solve/start.h"

static uint32_t choose_lanes(const CompileOptions *options) {
  const char *asked = getenv("INSTANTER_LANES");
  const unsigned long lanes = options->lanes ? options->lanes
                              : asked        ? strtoul(asked, NULL, 10)
                                             : 0;
  const bool possible = lanes && !(lanes & (lanes - 1)) && lanes <= cpu_vector_width();
  return possible ? (uint32_t)lanes : cpu_vector_width();
}

static bool make_schedule(Program *program, Arena *scratch, uint32_t lanes, Report *report) {
  Arena *arena = &program->arena;
  Schedule *schedule = &program->schedule;
  Equations *equations = equations_from_graph(arena, program->graph, report);
  if (!equations || !solve_start(equations, program->graph, report)) return false;
  equations_balance_sums(equations, scratch);
  schedule->equations = equations;
  Clusters clusters;
  if (!schedule_partition(&clusters, scratch, schedule->equations, program->graph, report))
    return false;
  schedule_shapes(schedule, arena, scratch, &clusters);
  arena_free(scratch);
  if (!solve_parts(schedule, arena, program->graph, report)) return false;
  schedule_order(schedule, arena, scratch, lanes);
  schedule_buffers(schedule, arena, scratch);
  arena_free(scratch);
  return true;
}

static bool go_native(Program *program, const CompileOptions *options, uint32_t lanes,
                      Report *report) {
  char reason[REASON_SIZE];
  const uint32_t width = lanes > 1 ? lanes : 2;
  program->is_native = native_open(&program->native, &program->arena, options->compiler,
                                   options->cache, width, reason) &&
                       instance_link(&program->instance, &program->arena, &program->native, reason);
  if (program->is_native && program->native.skipped)
    report_note(report, (Location){program->graph->path, 0},
                "there is too much code to compile in good time; the interpreter runs %u kernel%s",
                program->native.skipped, program->native.skipped > 1 ? "s" : "");
  if (program->is_native) return true;
  if (options->backend == BACKEND_NATIVE)
    report_error(report, (Location){0}, "no native code: %s", reason);
  else if (!options->quiet)
    report_note(report, (Location){0}, "%s; using the interpreter, which is slower", reason);
  return options->backend == BACKEND_AUTO;
}

__attribute__((noinline)) static bool compile(Program *program, Arena *scratch,
                                              const CompileOptions *options, Report *report) {
  const uint32_t lanes = choose_lanes(options);
  if (!make_schedule(program, scratch, lanes, report)) return false;
  instance_create(&program->instance, &program->arena, &program->schedule, program->graph->rate);
  return options->backend == BACKEND_INTERPRETER || go_native(program, options, lanes, report);
}

// The passes never check an allocation: an arena that runs out comes back here.
static bool compile_or_escape(Program *program, Arena *scratch, const CompileOptions *options,
                              Report *report) {
  if (setjmp(*scratch->escape)) {
    report_error(report, (Location){program->graph->path, 0}, "there is no memory to compile it");
    return false;
  }
  return compile(program, scratch, options, report);
}

Program *program_compile(Graph *graph, const CompileOptions *options, Report *report) {
  Program *program = calloc(1, sizeof *program);
  if (!program) {
    report_error(report, (Location){graph->path, 0}, "there is no memory to compile it");
    graph_destroy(graph);
    return NULL;
  }
  program->graph = graph;
  jmp_buf escape;
  Arena scratch = {.escape = program->arena.escape = &escape};
  const bool compiled = compile_or_escape(program, &scratch, options, report);
  program->arena.escape = NULL;
  arena_free(&scratch);
  if (compiled) return program;
  program_destroy(program);
  return NULL;
}

void program_destroy(Program *program) {
  if (!program) return;
  native_close(&program->native);
  arena_free(&program->arena);
  graph_destroy(program->graph);
  free(program);
}

const Graph *program_graph(const Program *program) { return program->graph; }
const Equations *program_equations(const Program *program) { return program->schedule.equations; }
bool program_is_native(const Program *program) { return program->is_native; }
uint32_t program_kernels_compiled(const Program *program) { return program->native.compiled; }
