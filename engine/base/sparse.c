#include "engine/base/sparse.h"

// A row keeps its own variable as pivot unless that has lost this much by cancellation. Unlike a
// comparison with the row's other entries, the test does not depend on the variables' units.
#define WEAK_PIVOT 0.01

typedef struct {
  Complex value;
  uint32_t index;  // in the lower factor a row, in the upper a column
} Entry;

// A row's entries run from the end of the row before: first the lower ones, then the upper ones,
// which are divided by the pivot.
typedef struct {
  Complex inverse_pivot, solution;
  uint32_t pivot, middle, end;
} Row;

typedef struct {
  Sum sum;       // in the row being written
  uint32_t row;  // whose pivot it is, or NONE
  bool present;
} Column;

struct Sparse {
  Arena *arena;
  LIST(Row) rows;
  LIST(Column) columns;
  LIST(Entry) entries;
  Indices waiting;  // a heap of the earlier rows that the present one must subtract
  Indices open;     // its columns that are no row's pivot
  uint64_t work;
};

Sparse *sparse_create(Arena *arena) {
  Sparse *matrix = NEW(arena, Sparse, 1);
  matrix->arena = arena;
  return matrix;
}

void sparse_begin(Sparse *matrix, uint32_t size) {
  matrix->rows.count = matrix->columns.count = matrix->entries.count = 0;
  matrix->waiting.count = matrix->open.count = 0;
  for (uint32_t i = 0; i < size; i++) PUSH(matrix->arena, matrix->columns, (Column){.row = NONE});
}

static void heap_push(Arena *arena, Indices *heap, uint32_t item) {
  uint32_t at = heap->count;
  PUSH(arena, *heap, item);
  for (; at && heap->items[(at - 1) / 2] > item; at = (at - 1) / 2)
    heap->items[at] = heap->items[(at - 1) / 2];
  heap->items[at] = item;
}

static uint32_t heap_pop(Indices *heap) {
  const uint32_t least = heap->items[0], last = heap->items[--heap->count];
  uint32_t at = 0;
  for (uint32_t child = 1; child < heap->count; at = child, child = 2 * child + 1) {
    if (child + 1 < heap->count && heap->items[child + 1] < heap->items[child]) child++;
    if (last <= heap->items[child]) break;
    heap->items[at] = heap->items[child];
  }
  heap->items[at] = last;
  return least;
}

void sparse_add(Sparse *matrix, uint32_t column, Complex value) {
  Column *to = &matrix->columns.items[column];
  sum_add(&to->sum, value);
  if (to->present) return;
  to->present = true;
  if (to->row == NONE)
    PUSH(matrix->arena, matrix->open, column);
  else
    heap_push(matrix->arena, &matrix->waiting, to->row);
}

static Complex take(Sparse *matrix, uint32_t column) {
  Column *from = &matrix->columns.items[column];
  const Complex value = sum_total(&from->sum);
  *from = (Column){.row = from->row};
  return value;
}

static void subtract_earlier_rows(Sparse *matrix) {
  while (matrix->waiting.count) {
    const uint32_t earlier = heap_pop(&matrix->waiting);
    const Row *row = &matrix->rows.items[earlier];
    const Complex factor = take(matrix, row->pivot);
    if (factor == 0) continue;
    PUSH(matrix->arena, matrix->entries, (Entry){factor, earlier});
    matrix->work += row->end - row->middle;
    for (uint32_t k = row->middle; k < row->end; k++)
      sparse_add(matrix, matrix->entries.items[k].index, -factor * matrix->entries.items[k].value);
  }
}

static uint32_t choose_pivot(const Sparse *matrix) {
  const Sum *own = &matrix->columns.items[matrix->rows.count].sum;
  if (rough_size(own->value) > WEAK_PIVOT * own->largest) return matrix->rows.count;
  uint32_t best = NONE;
  Real largest = 0;
  for (uint32_t i = 0; i < matrix->open.count; i++) {
    const Real size = rough_size(sum_total(&matrix->columns.items[matrix->open.items[i]].sum));
    if (size > largest) {
      largest = size;
      best = matrix->open.items[i];
    }
  }
  return best;
}

static Complex reciprocal(Complex z) {
  const Real size = rough_size(z);
  z /= size;
  return conjl(z) / (size * (creall(z) * creall(z) + cimagl(z) * cimagl(z)));
}

bool sparse_end_row(Sparse *matrix) {
  subtract_earlier_rows(matrix);
  Row row = {.pivot = choose_pivot(matrix), .middle = matrix->entries.count};
  if (row.pivot == NONE) return false;
  const Complex pivot = take(matrix, row.pivot);
  row.inverse_pivot = pivot == 1 ? 1 : reciprocal(pivot);
  matrix->columns.items[row.pivot].row = matrix->rows.count;
  while (matrix->open.count) {
    const uint32_t column = matrix->open.items[--matrix->open.count];
    const Complex value = take(matrix, column);
    if (value != 0)
      PUSH(matrix->arena, matrix->entries, (Entry){value * row.inverse_pivot, column});
  }
  row.end = matrix->entries.count;
  PUSH(matrix->arena, matrix->rows, row);
  return true;
}

uint64_t sparse_work(const Sparse *matrix) { return matrix->work; }

void sparse_solve(Sparse *matrix, Complex *x) {
  Row *rows = matrix->rows.items;
  const Entry *entries = matrix->entries.items;
  for (uint32_t r = 0; r < matrix->rows.count; r++) {
    Sum sum = {0};
    sum_add(&sum, x[r]);
    for (uint32_t k = r ? rows[r - 1].end : 0; k < rows[r].middle; k++)
      sum_add(&sum, -entries[k].value * rows[entries[k].index].solution);
    rows[r].solution = sum_total(&sum) * rows[r].inverse_pivot;
  }
  for (uint32_t r = matrix->rows.count; r--;) {
    Sum sum = {0};
    sum_add(&sum, rows[r].solution);
    for (uint32_t k = rows[r].middle; k < rows[r].end; k++)
      sum_add(&sum, -entries[k].value * x[entries[k].index]);
    x[rows[r].pivot] = sum_total(&sum);
  }
}

// The pivots' product, with the sign of the permutation that they form.
double complex sparse_log_determinant(Sparse *matrix) {
  const Row *rows = matrix->rows.items;
  Column *columns = matrix->columns.items;
  double complex inverse = 1;
  double scale = 0;
  for (uint32_t r = 0; r < matrix->rows.count; r++) {
    inverse *= (double complex)rows[r].inverse_pivot;
    const double size = (double)rough_size(inverse);
    if (size > 1e50 || size < 1e-50) {
      inverse /= size;
      scale += log(size);
    }
    if (columns[r].present) continue;
    for (uint32_t next = rows[r].pivot; next != r; next = rows[next].pivot) {
      columns[next].present = true;
      inverse = -inverse;
    }
  }
  for (uint32_t r = 0; r < matrix->rows.count; r++) columns[r].present = false;
  return -(scale + log(cabs(inverse)) + I * carg(inverse));
}
