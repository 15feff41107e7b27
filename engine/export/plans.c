// What an exported patch is at each rate: its calls, and the memory that it starts with.
#include "engine/backend/print.h"
#include "engine/export/exporter.h"
#include "engine/program.h"
#include "engine/runtime/convolver.h"

// A table is spelt out in the source, at some 20 bytes a sample.
enum { LONGEST_TABLE = 1 << 24 };

static uint32_t share_routine(Exporter *exporter, const Routine *routine) {
  uint32_t *index = hash_slot(exporter->arena, &exporter->known, routine->key);
  if (*index != NONE) return *index;
  PUSH(exporter->arena, exporter->routines, routine);
  return *index = exporter->routines.count - 1;
}

static uint32_t share_table(Exporter *exporter, const Table *table) {
  const uint64_t key = hash_bytes(0, (const char *)table->numbers, table->count * sizeof(double));
  uint32_t *index = hash_slot(exporter->arena, &exporter->known, key);
  if (*index != NONE) return *index;
  PUSH(exporter->arena, exporter->tables, table);
  return *index = exporter->tables.count - 1;
}

static size_t take(Draft *draft, size_t count) {
  const size_t first = draft->size;
  draft->size += VECTORS_FOR(count) * WIDTH;
  return first;
}

// They come last, because a reset would take too long if it had to plan them again.
static void place_convolvers(Draft *draft) {
  draft->cleared = draft->size;
  for (uint32_t i = 0; i < draft->placements.count; i++) {
    Placement *place = &draft->placements.items[i];
    if (place->is_convolver)
      place->offset = (long long)take(draft, convolver_size((size_t)place->last + 1));
  }
}

static bool place_table(Exporter *exporter, Draft *draft, Value value, Report *report) {
  const Equations *equations = draft->lowered.schedule->equations;
  const Equation *e = equation(equations, value);
  const Table *table = &equations->tables.items[e->index];
  const bool is_written = !table->is_buffer || !table->is_silent;
  if (is_written && table->count > LONGEST_TABLE) {
    const Node *node = &draft->graph->nodes.items[e->node];
    report_error(report, node->location,
                 "%s cannot be exported: its %u samples are past the limit of %d; feed it to an "
                 "input",
                 node->type->name, table->count, LONGEST_TABLE);
    return false;
  }
  const bool is_state = !is_written || equations_store_to(equations, value);
  draft->placements.items[equations->lines.count + e->index] = (Placement){
      is_written ? share_table(exporter, table) : NONE,
      is_state ? (long long)take(draft, table->count) : -1, table->count - 1, table->is_response};
  return true;
}

bool export_draft(Exporter *exporter, Draft *draft, Report *report) {
  Arena *arena = exporter->arena;
  Lowered *lowered = &draft->lowered;
  const Schedule *schedule = &draft->edition->program->schedule;
  const Equations *equations = schedule->equations;
  if (!lower(lowered, schedule, draft->graph, arena, report)) return false;
  for (uint32_t r = 0; r < lowered->routines.count; r++)
    PUSH(arena, draft->routines, share_routine(exporter, lowered->routines.items[r]));

  take(draft, lowered->memory_size);
  draft->work = take(draft, (size_t)lowered->tiles * WIDTH);
  draft->scratch = take(draft, lowered->scratch);
  for (uint32_t i = 0; i < equations->lines.count + equations->tables.count; i++)
    PUSH(arena, draft->placements, (Placement){.table = NONE});
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    if (e->op == OP_TABLE && !place_table(exporter, draft, v, report)) return false;
    if (e->op != OP_LINE) continue;
    const uint32_t size = ring_size(equations->lines.items[e->index].longest, e->clock);
    const size_t first = take(draft, (size_t)size + RING_PADDING) + RING_LEAD;
    draft->placements.items[e->index] = (Placement){NONE, (long long)first, size - 1, false};
  }
  place_convolvers(draft);
  if (schedule->tasks.count > exporter->most_calls) exporter->most_calls = schedule->tasks.count;
  if (draft->placements.count > exporter->most_stores)
    exporter->most_stores = draft->placements.count;
  if (draft->size > exporter->memory_size) exporter->memory_size = draft->size;
  return true;
}

// C has no empty arrays, so each list ends with an item that nothing reads.
static void open_list(FILE *out, const char *declaration, const Draft *draft) {
  fprintf(out, "static %s_%.0f[] = {", declaration, draft->graph->rate);
}

static void next_item(FILE *out, uint32_t index, uint32_t a_line) {
  fputs(index % a_line ? " " : "\n  ", out);
}

static void write_ints(FILE *out, const char *declaration, const Draft *draft, const int *items,
                       uint32_t count) {
  open_list(out, declaration, draft);
  for (uint32_t i = 0; i < count; i++) {
    next_item(out, i, 12);
    fprintf(out, "%d,", items[i]);
  }
  fputs(" 0};\n", out);
}

static void write_calls(const Draft *draft, FILE *out) {
  const Schedule *schedule = draft->lowered.schedule;
  open_list(out, "Entry *const entries", draft);
  for (uint32_t r = 0; r < draft->routines.count; r++) {
    next_item(out, r, 6);
    fprintf(out, "routine_%u,", draft->routines.items[r]);
  }
  fputs(" 0};\n", out);
  open_list(out, "const Call calls", draft);
  for (uint32_t t = 0; t < schedule->tasks.count; t++) {
    const Call *c = &draft->lowered.calls[t];
    const Task *task = &schedule->tasks.items[t];
    const Part *last = task_part(schedule, task, task->parts.count - 1);
    fprintf(out, "\n  {{%d, %d, %d}, %d, %d, %d, %d, %d, %d, %d, %d, %d, 0, %d, %d},  // line %u",
            c->routines[0], c->routines[1], c->routines[2], c->clock, c->cells, c->data, c->places,
            c->sources, c->source_count, c->ages, c->age_count, c->reach, c->has_matrices,
            c->only_follows, part_location(schedule, draft->graph, last, 0).line);
  }
  fputs("\n  {{0, 0, 0}, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}};\n", out);
}

static void write_knobs(const Draft *draft, FILE *out) {
  const Equations *equations = draft->lowered.schedule->equations;
  open_list(out, "const KnobPlan knob_plans", draft);
  for (uint32_t k = 0; k < equations->controls.count; k++) {
    const KnobPlan *plan = &draft->lowered.knob_plans[k];
    fputs("\n  {", out);
    print_number(out, plan->low);
    fputs(", ", out);
    print_number(out, plan->high);
    // Of several values that a setter is given between two calls, the last counts.
    const bool pulses = plan->pulses && equations->controls.items[k].hidden;
    fprintf(out, ", %.0f.0, %d, %d},", plan->glide, pulses, plan->buffer);
  }
  fputs(" {0, 0, 0, 0, 0}};\n", out);
  open_list(out, "const double initials", draft);
  for (uint32_t k = 0; k < equations->controls.count; k++) {
    next_item(out, k, 4);
    print_number(out, draft->edition->controls[k]);
    fputc(',', out);
  }
  fputs(" 0};\n", out);
}

// Returns the count of presets.
static uint32_t write_memory(const Draft *draft, FILE *out) {
  open_list(out, "const Store stores", draft);
  for (uint32_t i = 0; i < draft->placements.count; i++) {
    const Placement *place = &draft->placements.items[i];
    next_item(out, i, 3);
    fprintf(out, place->table == NONE ? "{0" : "{table_%u", place->table);
    fprintf(out, ", %lld, %lld, %d},", place->offset, place->last, place->is_convolver);
  }
  fputs(" {0, 0, 0, 0}};\n", out);
  open_list(out, "const Preset presets", draft);
  const double *memory = draft->lowered.memory;
  uint32_t count = 0;
  for (uint32_t first = 0, end = 1; first < draft->lowered.memory_size; first = end++) {
    while (end < draft->lowered.memory_size &&
           hash_number(0, memory[end]) == hash_number(0, memory[first]))
      end++;
    if (memory[first] == 0 && !signbit(memory[first])) continue;
    next_item(out, count++, 3);
    fprintf(out, "{%u, %u, ", first, end - first);
    print_number(out, memory[first]);
    fputs("},", out);
  }
  fputs(" {0, 0, 0}};\n\n", out);
  return count;
}

// Writes the lists, and returns the Plan that names them.
static const char *write_plan(Exporter *exporter, const Draft *draft, FILE *out) {
  const Lowered *lowered = &draft->lowered;
  const Equations *equations = lowered->schedule->equations;
  int *outputs = NEW(exporter->arena, int, equations->outputs.count);
  for (uint32_t i = 0; i < equations->outputs.count; i++)
    outputs[i] = lowered_buffer(lowered, equations->outputs.items[i]);
  write_calls(draft, out);
  write_ints(out, "const int places", draft, lowered->places.items, lowered->places.count);
  write_ints(out, "const int inputs", draft, lowered->inputs, equations->inputs);
  write_ints(out, "const int outputs", draft, outputs, equations->outputs.count);
  write_ints(out, "const int elapsed", draft, lowered->elapsed, lowered->fastest_clock + 1U);
  write_knobs(draft, out);
  const uint32_t presets = write_memory(draft, out);

  static const char *const lists[] = {"entries", "calls",      "places",   "inputs", "outputs",
                                      "elapsed", "knob_plans", "initials", "stores", "presets"};
  const char *plan = arena_format(exporter->arena, "  {%.0f.0,", draft->graph->rate);
  for (size_t i = 0; i < COUNT_OF(lists); i++)
    plan = arena_format(exporter->arena, "%s%s%s_%.0f,", plan, i % 5 ? " " : "\n   ", lists[i],
                        draft->graph->rate);
  return arena_format(exporter->arena, "%s\n   %u, %u, %u, %u, %u, %zu, %zu, %zu},\n", plan,
                      lowered->schedule->tasks.count, draft->placements.count, presets,
                      lowered->cell_count, lowered->fastest_clock + 1U, draft->work, draft->scratch,
                      draft->cleared);
}

void export_plans(Exporter *exporter, FILE *out) {
  for (uint32_t t = 0; t < exporter->tables.count; t++) {
    const Table *table = exporter->tables.items[t];
    fprintf(out, "static const double table_%u[] = {", t);
    for (uint32_t k = 0; k < table->count; k++) {
      next_item(out, k, 4);
      print_number(out, table->numbers[k]);
      fputc(',', out);
    }
    fputs("\n};\n\n", out);
  }
  const uint32_t count = exporter->options->edition_count;
  const char **plans = NEW(exporter->arena, const char *, count);
  for (uint32_t i = 0; i < count; i++) plans[i] = write_plan(exporter, &exporter->drafts[i], out);
  fputs("static const Plan all_plans[] = {\n", out);
  for (uint32_t i = 0; i < count; i++) fputs(plans[i], out);
  fputs("};\n\n", out);
}
