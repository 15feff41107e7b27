// A character cell holds 2 by 4 dots, which is a Braille pattern, or failing that ASCII.
#include "cli/drawing/terminal.h"

#include <stdlib.h>
#include <string.h>

#include "cli/drawing/chart.h"
#include "cli/screen.h"

enum { MARGIN = 7, NARROWEST = 40, WIDEST = 132, BRIEF_ROWS = 12 };

typedef struct {
  Screen screen;
  const Chart *chart;
  uint32_t columns, rows;
  uint8_t *cells;  // Braille's bits
  FILE *stream;
} Canvas;

static void set_dot(Canvas *canvas, long x, long y) {
  static const uint8_t bits[4][2] = {{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}};
  if (x < 0 || y < 0 || x >= 2L * canvas->columns || y >= 4L * canvas->rows) return;
  canvas->cells[y / 4 * canvas->columns + x / 2] |= bits[y % 4][x % 2];
}

static double dots_across(const Canvas *canvas, double x) { return x * (2 * canvas->columns - 1); }

// The top and bottom ticks lie in the middle of their rows.
static double dots_down(const Canvas *canvas, double y) {
  return 1.4 + (1 - y) * 4 * (canvas->rows - 1);
}

static void trace(Canvas *canvas) {
  const Point *points = canvas->chart->curve.items;
  for (uint32_t i = 0; i < canvas->chart->curve.count; i++) {
    const Point *from = &points[points[i].joined ? i - 1 : i];
    const double x = dots_across(canvas, from->x), dx = dots_across(canvas, points[i].x) - x;
    const double y = dots_down(canvas, from->y), dy = dots_down(canvas, points[i].y) - y;
    const int steps = 1 + (int)fmax(fabs(dx), fabs(dy));
    for (int step = 0; step <= steps; step++)
      set_dot(canvas, lround(x + dx * step / steps), lround(y + dy * step / steps));
  }
}

static uint32_t column_of(const Canvas *canvas, const Tick *tick) {
  return (uint32_t)lround(dots_across(canvas, tick->at)) / 2;
}

static bool on_decade(const Canvas *canvas, uint32_t column) {
  const Ticks *ticks = &canvas->chart->across;
  for (uint32_t i = 0; i < ticks->count; i++)
    if (ticks->items[i].strong && column_of(canvas, &ticks->items[i]) == column) return column > 0;
  return false;
}

static void print_dots(const Canvas *canvas, uint8_t bits) {
  const bool top = bits & 0x09, middle = bits & 0x36, bottom = bits & 0xc0;
  if (canvas->screen.unicode)
    fprintf(canvas->stream, "\xe2%c%c", 0xa0 | bits >> 6, 0x80 | (bits & 0x3f));
  else
    fputc(top && bottom ? '|' : middle ? '*' : top ? '"' : '_', canvas->stream);
}

static void change_style(const Canvas *canvas, const char **present, const char *style) {
  if (canvas->screen.colour && *present != style) fprintf(canvas->stream, PLAIN "%s", style);
  *present = style;
}

static void print_row(const Canvas *canvas, uint32_t row, const Tick *tick, const char *colour) {
  const bool unicode = canvas->screen.unicode;
  const char *style = "";
  fprintf(canvas->stream, "%*s %s", MARGIN - 2, tick ? tick->label : "",
          unicode ? (tick ? "┤" : "│") : (tick ? "+" : "|"));
  for (uint32_t column = 0; column < canvas->columns; column++) {
    const uint8_t bits = canvas->cells[row * canvas->columns + column];
    const bool grid = on_decade(canvas, column) || (tick && tick->strong && column % 2);
    change_style(canvas, &style, bits ? colour : FAINT);
    if (bits)
      print_dots(canvas, bits);
    else
      fputs(!grid ? " " : unicode ? "·" : ".", canvas->stream);
  }
  change_style(canvas, &style, "");
  fputc('\n', canvas->stream);
}

// Decades are labelled first, and the rest where there is room.
static void print_frequencies(const Canvas *canvas) {
  char line[WIDEST + 1] = {0};
  const size_t width = MARGIN + canvas->columns + 1;
  memset(line, ' ', width);
  const Ticks *ticks = &canvas->chart->across;
  for (int decades = 1; decades >= 0; decades--)
    for (uint32_t i = 0; i < ticks->count; i++) {
      const Tick *tick = &ticks->items[i];
      const size_t length = strlen(tick->label);
      const size_t start = MARGIN + column_of(canvas, tick) - length / 2;
      if (tick->strong == decades && strspn(line + start - 1, " ") >= length + 2)
        memcpy(line + start, tick->label, length);
    }
  fprintf(canvas->stream, "   Hz%s\n", line + 5);
}

static void print_chart(Canvas canvas, Arena *arena, const Chart *chart, uint32_t height,
                        const char *colour) {
  const uint32_t steps = chart->up.count - 1, rows_a_step = height / steps;
  canvas.chart = chart;
  canvas.rows = steps * rows_a_step + 1;
  canvas.cells = NEW(arena, uint8_t, canvas.rows * canvas.columns);
  trace(&canvas);
  for (uint32_t row = 0; row < canvas.rows; row++)
    print_row(&canvas, row, row % rows_a_step ? NULL : &chart->up.items[steps - row / rows_a_step],
              colour);
  print_frequencies(&canvas);
}

void terminal_draw(const Findings *findings, FILE *stream) {
  Arena *arena = findings->arena;
  const uint32_t width = (uint32_t)fmin(fmax(screen_columns(stream), NARROWEST), WIDEST);
  const Canvas canvas = {screen_of(stream), .columns = width - MARGIN - 1, .stream = stream};
  const Chart amplitude = chart_amplitude(arena, &findings->sweep, 4 * canvas.columns, 7);
  const Chart phase = chart_phase(arena, &findings->sweep, 4 * canvas.columns, 4);
  fprintf(stream, "%s: from input(1) to the first output, at a rate of %.0f Hz\n\n   dB\n",
          findings_title(findings), findings->graph->rate);
  print_chart(canvas, arena, &amplitude, 14, CYAN);
  fputs("degrees\n", stream);
  print_chart(canvas, arena, &phase, 6, YELLOW);
  fputc('\n', stream);
  const uint32_t most = canvas.screen.terminal ? BRIEF_ROWS : UINT32_MAX;
  findings_print_conditions(findings, most, stream);
  findings_print_roots(findings, most, stream);
}
