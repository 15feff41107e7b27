#include "engine/analysis/system.h"

#include "engine/runtime/convolver.h"

// Links for all driven equations, before those off the path are dropped.
typedef struct {
  Arena *arena;
  const OperatingPoint *point;
  uint32_t *first;  // by equation: its first variable
  System all;
} Linearisation;

// Links the variable being written to a sample of `from`, counted from the start of the frame.
static void link_to(Linearisation *work, Value from, int64_t sample, double gain) {
  if (gain == 0 || !work->point->driven[from]) return;
  const int64_t per_frame = 1 << equation(work->point->equations, from)->clock;
  const int64_t delay = sample < 0 ? (per_frame - 1 - sample) / per_frame : 0;
  digraph_add_edge(work->arena, &work->all.edges,
                   work->first[from] + (uint32_t)(sample + delay * per_frame));
  PUSH(work->arena, work->all.links, (Link){gain, (uint32_t)delay});
}

static int64_t tap_age(const OperatingPoint *point, const Equation *tap) {
  const Equations *equations = point->equations;
  const Line *line = &equations->lines.items[equation(equations, tap->in[0])->index];
  return (int64_t)fmin(fmax(point->values[tap->in[1]], 1), line->longest);
}

static void link_sample(Linearisation *work, Value v, int64_t sample) {
  const Equations *equations = work->point->equations;
  const Equation *e = equation(equations, v);
  switch (e->op) {
    case OP_INPUT:
    case OP_LOOKUP: break;
    case OP_WIRE:
    case OP_LINE: link_to(work, e->in[0], sample, 1); break;
    case OP_STATE: link_to(work, e->in[0], sample - 1, 1); break;
    case OP_TAP: link_to(work, e->in[0], sample - tap_age(work->point, e), 1); break;
    case OP_INTERLEAVE: link_to(work, e->in[sample % 2], sample / 2, 1); break;
    case OP_DECIMATE: link_to(work, e->in[0], 2 * sample + e->index, 1); break;
    case OP_CONVOLVE:
    case OP_TAIL: {
      const Table *table = &equations->tables.items[equation(equations, e->in[1])->index];
      const bool is_tail = e->op == OP_TAIL;
      for (uint32_t k = is_tail ? CONVOLVER_HEAD : 0; k < table->count; k++)
        link_to(work, e->in[0], sample - !is_tail - k, table->numbers[k]);
      break;
    }
    default:
      for (uint32_t i = 0; i < equation_arity(e); i++)
        link_to(work, e->in[i], sample, operating_slope(work->point, v, i, 0));
  }
}

static System link_driven(Arena *arena, const OperatingPoint *point) {
  const Equations *equations = point->equations;
  Linearisation work = {arena, point, NEW(arena, uint32_t, equations->list.count), {0}};
  Indices origin = {0};
  for (Value v = 0; v < equations->list.count; v++) {
    if (!point->driven[v]) continue;
    const Equation *e = equation(equations, v);
    work.first[v] = origin.count;
    if (e->op == OP_INPUT) work.all.input = origin.count;
    for (int sample = 0; sample < 1 << e->clock; sample++) PUSH(arena, origin, v);
  }
  for (uint32_t variable = 0; variable < origin.count; variable++) {
    link_sample(&work, origin.items[variable], variable - work.first[origin.items[variable]]);
    digraph_end_vertex(arena, &work.all.edges);
  }
  work.all.count = origin.count;
  work.all.origin = origin.items;
  work.all.output = work.first[equations->outputs.items[0]];
  return work.all;
}

static bool any_marked(const bool *marks, const Components *loops, Span variables) {
  for (uint32_t i = 0; i < variables.count; i++)
    if (marks[loops->of[variables.items[i]]]) return true;
  return false;
}

// Numbers the variables that the input reaches and that reach the output; the rest get NONE.
static uint32_t *number_path(Arena *arena, const System *all) {
  const Components loops = digraph_components(arena, &all->edges);
  bool *reached = NEW(arena, bool, loops.count), *heard = NEW(arena, bool, loops.count);
  reached[loops.of[all->input]] = heard[loops.of[all->output]] = true;
  const Span order = {loops.members.targets.items, all->count};
  for (uint32_t i = 0; i < order.count; i++) {
    const uint32_t early = order.items[i], late = order.items[order.count - 1 - i];
    reached[loops.of[early]] |= any_marked(reached, &loops, digraph_edges(&all->edges, early));
    const Span needs = digraph_edges(&all->edges, late);
    for (uint32_t k = 0; heard[loops.of[late]] && k < needs.count; k++)
      heard[loops.of[needs.items[k]]] = true;
  }
  uint32_t *numbers = arena_indices(arena, all->count), count = 0;
  for (uint32_t v = 0; v < all->count; v++)
    if (reached[loops.of[v]] && heard[loops.of[v]]) numbers[v] = count++;
  return numbers;
}

System system_linearise(Arena *arena, const OperatingPoint *point) {
  if (!point->driven[point->equations->outputs.items[0]]) return (System){0};
  Arena scratch = {.escape = arena->escape};
  const System all = link_driven(&scratch, point);
  const uint32_t *numbers = number_path(&scratch, &all);
  System system = {.input = numbers[all.input],
                   .output = numbers[all.output],
                   .origin = NEW(arena, Value, all.count)};
  for (uint32_t v = 0; v < all.count; v++) {
    if (numbers[v] == NONE) continue;
    const Span needs = digraph_edges(&all.edges, v);
    for (uint32_t k = 0; k < needs.count; k++) {
      if (numbers[needs.items[k]] == NONE) continue;
      digraph_add_edge(arena, &system.edges, numbers[needs.items[k]]);
      PUSH(arena, system.links, system_links(&all, v)[k]);
    }
    digraph_end_vertex(arena, &system.edges);
    system.origin[system.count++] = all.origin[v];
  }
  arena_free(&scratch);
  system.loops = digraph_components(arena, &system.edges);
  return system;
}

Part part_create(Arena *arena, const System *system) {
  return (Part){system, {0}, arena_indices(arena, system->count), sparse_create(arena)};
}

void part_select(Part *part, Span members) {
  for (uint32_t m = 0; m < part->members.count; m++) part->place[part->members.items[m]] = NONE;
  part->members = members;
  for (uint32_t m = 0; m < members.count; m++) part->place[members.items[m]] = m;
}

bool part_factor(Part *part, const Complex *factors) {
  const System *system = part->system;
  sparse_begin(part->matrix, part->members.count);
  for (uint32_t m = 0; m < part->members.count; m++) {
    const Span needs = digraph_edges(&system->edges, part->members.items[m]);
    sparse_add(part->matrix, m, 1);
    for (uint32_t k = 0; k < needs.count; k++) {
      const Link *link = &system_links(system, part->members.items[m])[k];
      const uint32_t column = part->place[needs.items[k]];
      if (column == NONE || (link->delay && !factors)) continue;
      sparse_add(part->matrix, column,
                 -link->gain * (link->delay ? factors[link - system->links.items] : 1));
    }
    if (!sparse_end_row(part->matrix)) return false;
  }
  return true;
}

uint32_t system_find_runaway(Arena *arena, const System *system) {
  Digraph instant = {0};
  for (uint32_t v = 0; v < system->count; v++) {
    const Span needs = digraph_edges(&system->edges, v);
    for (uint32_t k = 0; k < needs.count; k++)
      if (!system_links(system, v)[k].delay) digraph_add_edge(arena, &instant, needs.items[k]);
    digraph_end_vertex(arena, &instant);
  }
  const Components groups = digraph_components(arena, &instant);
  Part part = part_create(arena, system);
  for (uint32_t g = 0; g < groups.count; g++) {
    if (!groups.cyclic[g]) continue;
    part_select(&part, digraph_edges(&groups.members, g));
    if (!part_factor(&part, NULL) || !sparse_determinant_is_positive(part.matrix))
      return part.members.items[0];
  }
  return NONE;
}
