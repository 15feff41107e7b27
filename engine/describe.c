// The schedule, for people. Parts that would read alike, as voices do, share a line.
#include <stdlib.h>

#include "engine/program.h"
#include "engine/solve/start.h"

enum { MOST_NAMED_NODES = 6 };

static const char *plural(uint32_t count) { return count == 1 ? "" : "s"; }

static void print_nodes(const Program *program, const Part *part, FILE *stream) {
  const char *named[MOST_NAMED_NODES];
  uint32_t count = 0;
  for (Value m = 0; m < part->shape->member_count; m++) {
    const uint32_t index = equation(program->schedule.equations, part->origin[m])->node;
    const Node *node = &program->graph->nodes.items[index];
    const char *label = node->name ? node->name : node->type->name;
    uint32_t at = 0;
    while (at < count && strcmp(named[at], label) != 0) at++;
    if (at < count) continue;
    if (count == MOST_NAMED_NODES) {
      fputs(", ...", stream);
      return;
    }
    fputs(count ? ", " : "", stream);
    for (const char *c = label; *c; c++) fputc((unsigned char)*c < ' ' ? '?' : *c, stream);
    named[count++] = label;
  }
}

static void print_method(const Program *program, const Part *part, FILE *stream) {
  const Task *task = &program->schedule.tasks.items[part->task];
  const Call *call = &program->lowered.calls[part->task];
  const MethodKind kind = part->shape->method->kind;
  const Machine *machine = &program->instance.machine;
  const bool unfit = machine->status[(uint32_t)machine->knob_count + part->task] & STATUS_UNFIT;
  const bool has_matrix = kind == METHOD_MATRIX && !unfit && call->reach >= WIDTH;
  if (has_matrix || (kind == METHOD_SCAN && call->reach >= WIDTH)) {
    const uint32_t states = lowered_kernel(&program->lowered, part)->cells.count;
    fprintf(stream, "%u state%s, %d samples a step%s", states, plural(states), WIDTH,
            has_matrix && call->source_count ? " while its controls rest" : "");
  } else if (kind >= METHOD_MATRIX || call->reach == 1) {
    fputs("sample by sample", stream);
  } else if (call->reach < WIDTH) {
    fprintf(stream, "%d samples a step", call->reach);
  } else {
    fputs(call->only_follows ? "when a control moves" : "a block at a time", stream);
  }
  if (call->age_count) fputs(", or as its delay allows", stream);
  if (call->clock) fprintf(stream, ", at %u times the rate", 1U << call->clock);
  if (task->lanes > 1) fputs(", in lanes", stream);
}

static void print_groups(const Program *program, const Part *part, const Kernel *kernel,
                         FILE *stream) {
  for (uint32_t i = 0; kernel && i < kernel->groups.count; i++) {
    const Group *group = &kernel->groups.items[i];
    fputs("        zero-delay group, ", stream);
    part_print_lines(&program->schedule, program->graph, part, group->members, stream);
    fprintf(stream, ": %u equations, %u unknown%s, %s\n", group->members.count, group->unknowns,
            plural(group->unknowns),
            group->nonlinear ? "nonlinear, by Newton's method" : "linear, by elimination");
  }
}

typedef struct {
  char *text;  // the part's line, then those of its groups
  uint32_t count;
} Row;

static char *describe_part(const Program *program, const Part *part) {
  char *text = NULL;
  size_t length;
  FILE *stream = open_memstream(&text, &length);
  if (!stream) return NULL;
  print_nodes(program, part, stream);
  fputs(" (", stream);
  part_print_lines(&program->schedule, program->graph, part,
                   (Span){NULL, part->shape->member_count}, stream);
  fputs("): ", stream);
  print_method(program, part, stream);
  fputc('\n', stream);
  print_groups(program, part, lowered_kernel(&program->lowered, part), stream);
  fclose(stream);
  return text;
}

static void print_schedule(const Program *program, Arena *arena, FILE *stream) {
  const Schedule *schedule = &program->schedule;
  LIST(Row) rows = {0};
  HashTable known = {0}, counted = {0};
  for (uint32_t t = 0; t < schedule->tasks.count; t++) {
    for (uint32_t slot = 0; slot < schedule->tasks.items[t].parts.count; slot++) {
      const Part *part = task_part(schedule, &schedule->tasks.items[t], slot);
      char *text = describe_part(program, part);
      if (!text) arena_exhausted(arena);
      uint32_t *row = hash_slot(arena, &known, hash_text(0, text));
      if (*row >= rows.count) {
        *row = rows.count;
        PUSH(arena, rows, (Row){arena_string(arena, text), 0});
      }
      free(text);
      // A node's stateless work may be several parts.
      const uint32_t node = equation(schedule->equations, part->origin[0])->node;
      uint32_t *seen = hash_slot(arena, &counted, hash_mix(*row, node));
      rows.items[*row].count += *seen == NONE;
      *seen = 0;
    }
  }
  for (uint32_t i = 0; i < rows.count; i++) {
    fprintf(stream, "%4u  ", i + 1);
    if (rows.items[i].count > 1) fprintf(stream, "%u x ", rows.items[i].count);
    fputs(rows.items[i].text, stream);
  }
}

static void print_or_escape(const Program *program, Arena *arena, FILE *stream) {
  if (setjmp(*arena->escape))
    fputs("there is no memory to list the schedule\n", stream);
  else
    print_schedule(program, arena, stream);
}

void program_describe(const Program *program, FILE *stream) {
  const Graph *graph = program->graph;
  const Equations *equations = program->schedule.equations;
  fprintf(stream, "%s: %u node%s, %u input%s, %u output%s, %g Hz, %s\n", graph->path,
          graph->nodes.count, plural(graph->nodes.count), equations->inputs,
          plural(equations->inputs), equations->outputs.count, plural(equations->outputs.count),
          graph->rate, program->is_native ? "native code" : "interpreter");
  jmp_buf escape;
  Arena arena = {.escape = &escape};
  print_or_escape(program, &arena, stream);
  arena_free(&arena);
  solve_print_readings(equations, stream);
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    const double latency = equations->latency[n];
    const Location where = graph->nodes.items[n].location;
    if (latency > 0)
      fprintf(stream, "latency: %g samples (%.3g ms) at %s:%u\n", latency,
              1000 * latency / graph->rate, where.file, where.line);
  }
}
