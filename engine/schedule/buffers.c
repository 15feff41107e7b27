// Gives a buffer to each value that passes between tasks, and reuses it after its last reader.
#include "engine/schedule/schedule.h"

enum { LASTS = NONE - 1 };

typedef struct {
  Schedule *schedule;
  Arena *scratch;
  uint32_t *last_reader;  // by value: a task, LASTS, or NONE if no other task reads it
  Indices vacant;
} Allocation;

static bool is_fed(const Schedule *schedule, Value value) {
  return schedule->part_of[value] == NONE ||
         equation(schedule->equations, value)->pace != PACE_SAMPLE;
}

static void assign(Allocation *allocation, Value value) {
  Schedule *schedule = allocation->schedule;
  if (schedule->buffer_of[value] != NONE || allocation->last_reader[value] == NONE) return;
  const bool reuse = allocation->vacant.count && !is_fed(schedule, value);
  schedule->buffer_of[value] =
      reuse ? allocation->vacant.items[--allocation->vacant.count] : schedule->buffer_count++;
}

static void find_last_readers(const Allocation *allocation, Indices results) {
  const Schedule *schedule = allocation->schedule;
  for (uint32_t p = 0; p < schedule->parts.count; p++) {
    const Part *part = &schedule->parts.items[p];
    for (uint32_t i = 0; i < part->shape->inputs.count; i++) {
      const Value value = part->origin[part->shape->inputs.items[i]];
      uint32_t *last = &allocation->last_reader[value];
      if (is_fed(schedule, value))
        *last = LASTS;
      else if (schedule->parts.items[schedule->part_of[value]].task != part->task &&
               (*last == NONE || part->task > *last))
        *last = part->task;
    }
  }
  for (uint32_t i = 0; i < results.count; i++) allocation->last_reader[results.items[i]] = LASTS;
}

// All outputs are placed before any input is released, so a task never works in place.
static void allocate_task(Allocation *allocation, uint32_t t) {
  const Schedule *schedule = allocation->schedule;
  const Task *task = &schedule->tasks.items[t];
  for (uint32_t slot = 0; slot < task->parts.count; slot++) {
    const Part *part = task_part(schedule, task, slot);
    for (uint32_t i = 0; i < part->shape->outputs.count; i++)
      assign(allocation, part->origin[part->shape->outputs.items[i]]);
  }
  for (uint32_t slot = 0; slot < task->parts.count; slot++) {
    const Part *part = task_part(schedule, task, slot);
    for (uint32_t i = 0; i < part->shape->inputs.count; i++) {
      const Value value = part->origin[part->shape->inputs.items[i]];
      assign(allocation, value);
      if (allocation->last_reader[value] != t) continue;
      allocation->last_reader[value] = NONE;
      PUSH(allocation->scratch, allocation->vacant, schedule->buffer_of[value]);
    }
  }
}

void schedule_buffers(Schedule *schedule, Arena *arena, Arena *scratch) {
  const Equations *equations = schedule->equations;
  const Indices results = equations_results(equations, scratch);
  schedule->buffer_of = arena_indices(arena, equations->list.count);
  Allocation allocation = {.schedule = schedule,
                           .scratch = scratch,
                           .last_reader = arena_indices(scratch, equations->list.count)};
  find_last_readers(&allocation, results);
  for (uint32_t t = 0; t < schedule->tasks.count; t++) allocate_task(&allocation, t);
  for (uint32_t i = 0; i < results.count; i++) assign(&allocation, results.items[i]);
}
