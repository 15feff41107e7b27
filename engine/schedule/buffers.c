// Gives a buffer to each value that passes between tasks, and reuses it after its last reader.
#include "engine/schedule/schedule.h"

typedef struct {
  Schedule *schedule;
  Arena *scratch;
  uint32_t *last_reader;  // by value: a task, or NONE if it must last
  Indices vacant;
} Allocation;

static bool must_last(const Schedule *schedule, Value value) {
  return schedule->part_of[value] == NONE ||
         equation(schedule->equations, value)->pace != PACE_SAMPLE;
}

static void assign(Allocation *allocation, Value value) {
  Schedule *schedule = allocation->schedule;
  if (schedule->buffer_of[value] != NONE) return;
  const bool reuse = allocation->vacant.count && !must_last(schedule, value);
  schedule->buffer_of[value] =
      reuse ? allocation->vacant.items[--allocation->vacant.count] : schedule->buffer_count++;
}

static void find_last_readers(const Allocation *allocation) {
  const Schedule *schedule = allocation->schedule;
  for (uint32_t p = 0; p < schedule->parts.count; p++) {
    const Part *part = &schedule->parts.items[p];
    for (uint32_t i = 0; i < part->shape->inputs.count; i++) {
      const Value value = part->origin[part->shape->inputs.items[i]];
      uint32_t *last = &allocation->last_reader[value];
      if (!must_last(schedule, value) && (*last == NONE || part->task > *last)) *last = part->task;
    }
  }
  const Indices *outputs = &schedule->equations->outputs;
  for (uint32_t i = 0; i < outputs->count; i++) allocation->last_reader[outputs->items[i]] = NONE;
}

// All outputs are placed before any input is released, so a kernel never works in place.
static void allocate_task(Allocation *allocation, uint32_t t) {
  const Schedule *schedule = allocation->schedule;
  const Task *task = &schedule->tasks.items[t];
  const Shape *shape = task_part(schedule, task, 0)->shape;
  for (uint32_t lane = 0; lane < task->parts.count; lane++)
    for (uint32_t i = 0; i < shape->outputs.count; i++)
      assign(allocation, task_part(schedule, task, lane)->origin[shape->outputs.items[i]]);
  for (uint32_t lane = 0; lane < task->parts.count; lane++) {
    for (uint32_t i = 0; i < shape->inputs.count; i++) {
      const Value value = task_part(schedule, task, lane)->origin[shape->inputs.items[i]];
      assign(allocation, value);
      if (allocation->last_reader[value] != t) continue;
      allocation->last_reader[value] = NONE;
      PUSH(allocation->scratch, allocation->vacant, schedule->buffer_of[value]);
    }
  }
}

void schedule_buffers(Schedule *schedule, Arena *arena, Arena *scratch) {
  const Equations *equations = schedule->equations;
  schedule->buffer_of = arena_indices(arena, equations->list.count);
  Allocation allocation = {.schedule = schedule,
                           .scratch = scratch,
                           .last_reader = arena_indices(scratch, equations->list.count)};
  find_last_readers(&allocation);
  for (uint32_t t = 0; t < schedule->tasks.count; t++) allocate_task(&allocation, t);
  for (uint32_t i = 0; i < equations->outputs.count; i++)
    assign(&allocation, equations->outputs.items[i]);
}
