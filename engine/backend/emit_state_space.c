// A step is a matrix times a vector: each column, scaled by its input or state, is added to one
// accumulator for each vector of rows. The inputs come first, since only the states must wait for
// the step before. The code depends on the matrix's size alone.
#include "engine/backend/emit.h"

// With few rows, two sets of accumulators halve the chain of additions.
enum { MOST_SPLIT_ROWS = 4 };

static void put_column(FILE *out, uint32_t rows, char set, const char *source) {
  fprintf(out, "x = vec_splat(%s);\n", source);
  for (uint32_t r = 0; r < rows; r++) fprintf(out, "%c%u += x * column[%u];\n", set, r, r);
  fprintf(out, "column += %u;\n", rows);
}

static void put_states(FILE *out, uint32_t rows, uint32_t states) {
  if (rows > MOST_SPLIT_ROWS || states < 4) {
    fprintf(out, "%sfor (int k = 0; k < %u; k++) {\n",
            states <= 8 ? "_Pragma(\"GCC unroll 8\") " : "", states);
    put_column(out, rows, 'a', "s.each[k]");
    fputs("}\n", out);
    return;
  }
  for (uint32_t r = 0; r < rows; r++) fprintf(out, "vec b%u = -(vec){0};\n", r);
  fprintf(out, "EACH(k, %u) {\n", states / 2);
  put_column(out, rows, 'a', "s.each[2 * k]");
  put_column(out, rows, 'b', "s.each[2 * k + 1]");
  fputs("}\n", out);
  if (states % 2) put_column(out, rows, 'b', "s.each[STATES - 1]");
  for (uint32_t r = 0; r < rows; r++) fprintf(out, "a%u += b%u;\n", r, r);
}

void emit_state_space(FILE *out, const StateSpace *system, uint32_t width) {
  const uint32_t rows = system->rows / width, each = STEP_FRAMES / width;
  const uint32_t output_rows = system->outputs * each;
  fprintf(out, "enum { STATES = %u, STEP = %d };\n", system->states, STEP_FRAMES);
  fprintf(out, "union { vec all[%u]; double each[%u * W]; } s;\n", rows - output_rows,
          rows - output_rows);
  fputs(
      "for (int k = 0; k < STATES; k++) s.each[k] = b->cells[k];\n"
      "for (int i = 0, frames = m->frames; i + STEP <= frames; i += STEP) {\n"
      "const vec *column = (const vec *)b->data;\nvec x;\n",
      out);
  for (uint32_t r = 0; r < rows; r++) fprintf(out, "vec a%u = *column++;\n", r);
  fprintf(out, "for (int input = 0; input < %u; input++) {\n", system->inputs);
  fprintf(out, "const double *in = b->inputs[input] + i;\n%s {\n",
          rows > 2 * MOST_SPLIT_ROWS ? "for (int k = 0; k < STEP; k++)" : "EACH(k, STEP)");
  put_column(out, rows, 'a', "in[k]");
  fputs("}\n}\n", out);
  put_states(out, rows, system->states);
  for (uint32_t r = output_rows; r < rows; r++)
    fprintf(out, "s.all[%u] = a%u;\n", r - output_rows, r);
  for (uint32_t r = 0; r < output_rows; r++)
    fprintf(out, "AT(b->outputs[%u] + i + %u) = a%u;\n", r / each, r % each * width, r);
  fputs("}\nfor (int k = 0; k < STATES; k++) b->cells[k] = s.each[k];\n", out);
}
