// Kernels suit any numbers. This pass asks whether each part's own numbers give a loop that has a
// solution, and that a very fast smoother in it would settle on.
#include <lapacke.h>
#include <stdlib.h>

#include "engine/limits.h"
#include "engine/solve/kernel.h"

// Eliminates without pivoting, in place. If every pivot is positive, each loop settles once those
// inside it have.
static bool pivots_are_positive(double *matrix, size_t n) {
  for (size_t k = 0; k < n; k++) {
    if (!(matrix[k * n + k] > 0)) return false;
    for (size_t r = k + 1; r < n; r++) {
      const double factor = matrix[r * n + k] / matrix[k * n + k];
      for (size_t c = k; factor != 0 && c < n; c++) matrix[r * n + c] -= factor * matrix[k * n + c];
    }
  }
  return true;
}

// A positive determinant can hide an even number of modes that grow.
static bool has_growing_mode(const Doubt *doubt, const double *registers, Arena *scratch) {
  const size_t n = doubt->size;
  double *matrix = NEW(scratch, double, n *n), *parts = NEW(scratch, double, 2 * n);
  for (uint32_t i = 0; i < doubt->core.count; i++) {
    const Coefficient *c = &doubt->core.items[i];
    matrix[c->row * n + c->column] = registers[c->value];
  }
  if (pivots_are_positive(arena_copy(scratch, matrix, n * n, sizeof *matrix), n)) return false;
  const lapack_int order = (lapack_int)n;
  if (LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', order, matrix, order, parts, parts + n, NULL, 1,
                    NULL, 1))
    return false;
  for (size_t i = 0; i < n; i++)
    if (parts[i] < -1e-7 * (1 + fabs(parts[n + i]))) return true;
  return false;
}

static const Doubt *failed_doubt(const Kernel *kernel, const Equations *equations, const Part *part,
                                 jmp_buf *escape) {
  if (!kernel->doubts.count) return NULL;
  Arena scratch = {.escape = escape};
  double *registers = NEW(&scratch, double, kernel->varying);
  kernel_constants(kernel, equations, part, registers);
  const Doubt *failed = NULL;
  for (uint32_t i = 0; i < kernel->doubts.count && !failed; i++) {
    const Doubt *doubt = &kernel->doubts.items[i];
    if (doubt->unstable >= kernel->varying) continue;
    if (registers[doubt->unstable] > 0 || (doubt->size && doubt->size <= MOST_UNKNOWNS &&
                                           has_growing_mode(doubt, registers, &scratch)))
      failed = doubt;
  }
  arena_free(&scratch);
  return failed;
}

static int compare_locations(const void *a, const void *b) {
  const Location *x = a, *y = b;
  const int files = strcmp(x->file, y->file);
  return files ? files : (x->line > y->line) - (x->line < y->line);
}

void part_print_lines(const Schedule *schedule, const Graph *graph, const Part *part, Span members,
                      FILE *stream) {
  Arena scratch = {.escape = schedule->equations->arena->escape};
  Location *all = NEW(&scratch, Location, members.count);
  for (uint32_t i = 0; i < members.count; i++)
    all[i] = part_location(schedule, graph, part, members.items ? members.items[i] : i);
  qsort(all, members.count, sizeof *all, compare_locations);
  if (!strcmp(all->file, graph->path))
    fputs(compare_locations(all, all + members.count - 1) ? "lines " : "line ", stream);
  for (uint32_t first = 0, last = 0; first < members.count; first = ++last) {
    while (last + 1 < members.count && !strcmp(all[last + 1].file, all[first].file) &&
           all[last + 1].line <= all[last].line + 1)
      last++;
    if (first) fputs(", ", stream);
    if (strcmp(all[first].file, graph->path) != 0 || strcmp(all->file, graph->path) != 0)
      fprintf(stream, "%s:", all[first].file);
    fprintf(stream, "%u", all[first].line);
    if (all[last].line > all[first].line) fprintf(stream, "-%u", all[last].line);
  }
  arena_free(&scratch);
}

static void refuse(const Schedule *schedule, const Graph *graph, const Part *part,
                   const Kernel *kernel, const Doubt *doubt, Report *report) {
  char lines[512] = "";
  FILE *stream = fmemopen(lines, sizeof lines - 1, "w");
  for (uint32_t i = 0; stream && i < kernel->groups.count; i++)
    if (kernel->groups.items[i].members.items[0] == doubt->member)
      part_print_lines(schedule, graph, part, kernel->groups.items[i].members, stream);
  if (stream) fclose(stream);
  report_error(report, part_location(schedule, graph, part, doubt->member),
               "the zero-delay loop through %s has a gain of 1 or more, so it has no stable "
               "solution; lower the gain, or delay the feedback by a sample with z1",
               lines);
}

static Shape *more_cautious(Arena *arena, Shape *shape) {
  if (!shape->more_cautious) {
    Shape *twin = arena_copy(arena, shape, 1, sizeof *shape);
    twin->caution++;
    twin->kernels[0] = twin->kernels[1] = NULL;
    shape->more_cautious = twin;
  }
  return shape->more_cautious;
}

bool solve_parts(Schedule *schedule, Arena *arena, const Graph *graph, Report *report) {
  for (uint32_t p = 0; p < schedule->parts.count; p++) {
    Part *part = &schedule->parts.items[p];
    while (shape_has_kernel(part->shape)) {
      Value culprit = 0;
      const Kernel *kernel = kernel_of(arena, part->shape, 1, &culprit);
      if (!kernel) {
        report_error(report, part_location(schedule, graph, part, culprit),
                     "this zero-delay group is past the limit of %d nonlinear unknowns, or of %d "
                     "operations to solve it; split it with z1",
                     MOST_UNKNOWNS, MOST_KERNEL_CODE);
        return false;
      }
      const Doubt *doubt = failed_doubt(kernel, schedule->equations, part, arena->escape);
      if (!doubt) break;
      if (!doubt->avoidable) {
        refuse(schedule, graph, part, kernel, doubt, report);
        return false;
      }
      part->shape = more_cautious(arena, part->shape);
    }
  }
  return true;
}
