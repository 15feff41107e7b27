// The schedule, for people.
#include "engine/program.h"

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

static void print_method(const Step *step, FILE *stream) {
  if (step->stepper)
    fprintf(stream, "%u state%s, %d samples a step%s", step->system->states,
            plural(step->system->states), STEP_FRAMES,
            step->controls.count ? " while its controls rest" : "");
  else if (step->kind == PART_LOOP || step->kind == PART_LINEAR)
    fputs("sample by sample", stream);
  else
    fputs(step->follows_controls ? "when a control moves" : "a block at a time", stream);
  if (step->clock) fprintf(stream, ", at %u times the rate", 1U << step->clock);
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

// A node's stateless work may be several tasks, which one line stands for.
static bool continues_line(const Program *program, uint32_t t) {
  const Schedule *schedule = &program->schedule;
  const Step *step = &program->instance.steps[t];
  if (!t || step->kind == PART_LOOP || step->kind == PART_LINEAR) return false;
  if (step[-1].kind == PART_LOOP || step[-1].kind == PART_LINEAR) return false;
  const Part *own = task_part(schedule, &schedule->tasks.items[t], 0);
  const Part *last = task_part(schedule, &schedule->tasks.items[t - 1], 0);
  return step[-1].follows_controls == step->follows_controls &&
         equation(schedule->equations, own->origin[0])->node ==
             equation(schedule->equations, last->origin[0])->node;
}

static void print_task(const Program *program, uint32_t t, uint32_t number, FILE *stream) {
  const Schedule *schedule = &program->schedule;
  const Task *task = &schedule->tasks.items[t];
  const Step *step = &program->instance.steps[t];
  for (uint32_t lane = 0; lane < task->parts.count; lane++) {
    const Part *part = task_part(schedule, task, lane);
    fprintf(stream, lane ? "      " : "%4u  ", number);
    print_nodes(program, part, stream);
    fputs(" (", stream);
    part_print_lines(schedule, program->graph, part, (Span){NULL, part->shape->member_count},
                     stream);
    fputs("): ", stream);
    print_method(step, stream);
    if (task->lanes > 1) fprintf(stream, ", lane %u of %u", lane + 1, task->parts.count);
    fputc('\n', stream);
    print_groups(program, part, step->kernel, stream);
  }
}

void program_describe(const Program *program, FILE *stream) {
  const Graph *graph = program->graph;
  const Equations *equations = program->schedule.equations;
  fprintf(stream, "%s: %u node%s, %u input%s, %u output%s, %g Hz, %s\n", graph->path,
          graph->nodes.count, plural(graph->nodes.count), equations->inputs,
          plural(equations->inputs), equations->outputs.count, plural(equations->outputs.count),
          graph->rate, program->is_native ? "native code" : "interpreter");
  for (uint32_t t = 0, number = 0; t < program->schedule.tasks.count; t++)
    if (!continues_line(program, t)) print_task(program, t, ++number, stream);
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    const double latency = equations->latency[n];
    const Location where = graph->nodes.items[n].location;
    if (latency > 0)
      fprintf(stream, "latency: %g samples (%.3g ms) at %s:%u\n", latency,
              1000 * latency / graph->rate, where.file, where.line);
  }
}
