// The lowered program, for people: `check --dump`.
#include "engine/lower/lowered.h"

static void dump_place(const Lowered *lowered, const Call *call, Place place, uint32_t index,
                       FILE *stream) {
  static const char *const verbs[] = {"in", "out", "reads", "writes"};
  const uint32_t at = (uint32_t)lowered->places.items[(uint32_t)call->places + index];
  fprintf(stream, " %u:%s ", index, verbs[place.kind]);
  if (place.kind <= PLACE_OUTPUT)
    fprintf(stream, "buffer%u", (at - lowered->first_buffer) / lowered->stride);
  else
    fprintf(stream, "memory%u", at / 2);
}

static void dump_call(const Lowered *lowered, const Graph *graph, uint32_t t, FILE *stream) {
  const Schedule *schedule = lowered->schedule;
  const Task *task = &schedule->tasks.items[t];
  const Call *call = &lowered->calls[t];
  const Recipe *recipe = lowered->recipes[t];
  const Location where =
      part_location(schedule, graph, task_part(schedule, task, task->parts.count - 1), 0);
  fprintf(stream, "call %u, to line %u: routine %d", t, where.line, call->routines[FORM_RESTING]);
  if (call->routines[FORM_GENERAL] != call->routines[FORM_RESTING])
    fprintf(stream, ", or in general %d", call->routines[FORM_GENERAL]);
  if (call->routines[FORM_FOLLOW] >= 0)
    fprintf(stream, ", data by %d", call->routines[FORM_FOLLOW]);
  fprintf(stream, "; %u cells, %u data", recipe->cells, recipe->data);
  if (call->only_follows) fputs("; when a control moves", stream);
  if (call->clock) fprintf(stream, "; at %d times the rate", 1 << call->clock);
  if (task->lanes > 1) fprintf(stream, "; %u lanes", task->parts.count);
  if (task->circles)
    fprintf(stream, "; reach %d%s", call->reach, call->age_count ? " or less" : "");
  fputs("\n ", stream);
  for (uint32_t i = 0; i < recipe->places.count; i++)
    dump_place(lowered, call, recipe->places.items[i], i, stream);
  fputc('\n', stream);
}

void lowered_dump(const Lowered *lowered, const Graph *graph, FILE *stream) {
  for (uint32_t t = 0; t < lowered->schedule->tasks.count; t++)
    dump_call(lowered, graph, t, stream);
  for (uint32_t r = 0; r < lowered->routines.count; r++) {
    fprintf(stream, "\nroutine %u\n", r);
    routine_dump(lowered->routines.items[r], stream);
  }
}
