// A character cell holds 2 by 4 dots, which is a Braille pattern, or failing that ASCII.
#include "cli/drawing/terminal.h"

#include <stdlib.h>
#include <string.h>

#include "cli/drawing/chart.h"
#include "cli/screen.h"

enum { MARGIN = 10, NARROWEST = 40, WIDEST = 132, LONGEST_TABLE = 12 };

// The rows of both plots together. Lists are summed up rather than squeeze them below the usual.
enum { FEWEST_ROWS = 7, USUAL_ROWS = 13, MOST_ROWS = 22 };

typedef struct {
  Screen screen;
  const Chart *chart;
  uint32_t columns, rows;
  uint8_t *cells;    // Braille's bits
  const char *unit;  // beside the top label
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
  fprintf(canvas->stream, "%-3s%*s %s", row ? "" : canvas->unit, MARGIN - 5,
          tick ? tick->label : "", unicode ? (tick ? "┤" : "│") : (tick ? "+" : "|"));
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
  fprintf(canvas->stream, "Hz%s\n", line + 2);
}

static void print_chart(Canvas canvas, Arena *arena, const Chart *chart, uint32_t height,
                        const char *unit, const char *colour) {
  const uint32_t steps = chart->up.count - 1, rows_a_step = height / steps;
  canvas.chart = chart;
  canvas.unit = unit;
  canvas.rows = steps * rows_a_step + 1;
  canvas.cells = NEW(arena, uint8_t, canvas.rows * canvas.columns);
  trace(&canvas);
  for (uint32_t row = 0; row < canvas.rows; row++)
    print_row(&canvas, row, row % rows_a_step ? NULL : &chart->up.items[steps - row / rows_a_step],
              colour);
}

// Breaks lines at spaces, and returns how many there are. With no stream it only counts.
static int print_wrapped(const char *text, size_t width, FILE *stream) {
  int rows = 0;
  for (; *text; rows++) {
    size_t length = strcspn(text, "\n");
    if (length > width) {
      length = width;
      while (length && text[length] != ' ') length--;
      if (!length) length = strcspn(text, " \n");
    }
    if (stream) fprintf(stream, "%.*s\n", (int)length, text);
    text += length + (text[length] != 0);
  }
  return rows;
}

// What goes under the plots, with lists of up to `most` rows.
static const char *lists_of(const Findings *findings, uint32_t most) {
  char *buffer = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&buffer, &size);
  if (!stream) return "";
  findings_print_conditions(findings, most / 2 + 1, stream);
  findings_print_roots(findings, most, stream);
  const char *text = fclose(stream) == 0 ? arena_string(findings->arena, buffer) : "";
  free(buffer);
  return text;
}

// The rows are shared two to one. A height is the rows below the top one.
static void print_plots(Canvas canvas, const Findings *findings, uint32_t rows) {
  Arena *arena = findings->arena;
  const uint32_t phase_height = rows < 12 ? 2 : rows < MOST_ROWS ? 4 : 6;
  const uint32_t height = rows - 2 - phase_height, strips = 4 * canvas.columns;
  const Chart amplitude = chart_amplitude(arena, &findings->sweep, findings->depth, strips,
                                          height < 14 ? height : height / 2);
  const Chart phase = chart_phase(arena, &findings->sweep, strips, phase_height);
  print_chart(canvas, arena, &amplitude, height, "dB", CYAN);
  canvas.chart = &amplitude;
  print_frequencies(&canvas);
  print_chart(canvas, arena, &phase, phase_height, "deg", YELLOW);
}

void terminal_draw(const Findings *findings, FILE *stream) {
  const uint32_t width = (uint32_t)fmin(fmax(screen_columns(stream), NARROWEST), WIDEST);
  const char *title =
      arena_format(findings->arena, "%s: %s", findings_title(findings), findings_path(findings));
  // The frequencies take a row, and so does the shell's next prompt.
  const int room = screen_rows(stream) - print_wrapped(title, width, stream) - 2;
  uint32_t most = LONGEST_TABLE;
  while (most && room - print_wrapped(lists_of(findings, most), width, NULL) < USUAL_ROWS) most--;
  const char *lists = lists_of(findings, most);
  const double rows = fmin(fmax(room - print_wrapped(lists, width, NULL), FEWEST_ROWS), MOST_ROWS);
  const Canvas canvas = {screen_of(stream), .columns = width - MARGIN - 1, .stream = stream};
  print_plots(canvas, findings, (uint32_t)rows);
  print_wrapped(lists, width, stream);
}
