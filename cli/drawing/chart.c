#include "cli/drawing/chart.h"

// In dB, from the level of the pass band. Rounding makes lobes of its own below the deepest.
enum { USUAL_DEPTH = 72, DEEPEST = 240, HEIGHT_SHOWN = 100, UNDER_STOP_BAND = 18 };
enum { MOST_UNWRAPPED = 1440 };  // degrees

typedef struct {
  double low, high;
} Range;

static double across(const Sweep *sweep, double hz) {
  const double low = sweep->items[0].hz;
  return log(hz / low) / log(sweep->items[sweep->count - 1].hz / low);
}

static Ticks frequency_ticks(Arena *arena, const Sweep *sweep) {
  Ticks ticks = {0};
  const int first = (int)lround(log10(sweep->items[0].hz));
  for (int i = 0;; i++) {
    const int digit = i % 9 + 1, decade = first + i / 9;
    const double hz = digit * pow(10, decade);
    Tick tick = {.at = across(sweep, hz), .strong = digit == 1};
    if (tick.at > 1 + 1e-9) return ticks;
    if (digit == 1 || digit == 2 || digit == 5)
      snprintf(tick.label, sizeof tick.label, hz < 1000 ? "%g" : "%gk", hz < 1000 ? hz : hz / 1000);
    PUSH(arena, ticks, tick);
  }
}

// Widens the range to whole steps. After the listed sizes of step come their doubles.
static Ticks level_ticks(Arena *arena, Range *range, const double *sizes, uint32_t steps) {
  double size = *sizes;
  while (ceil(range->high / size) - floor(range->low / size) > steps)
    size = sizes[1] != 0 ? *++sizes : 2 * size;
  *range = (Range){floor(range->low / size) * size, ceil(range->high / size) * size};
  const uint32_t count = (uint32_t)lround((range->high - range->low) / size);
  Ticks ticks = {0};
  for (uint32_t i = 0; i <= count; i++) {
    const double level = range->low + i * size;
    Tick tick = {.at = (double)i / count, .strong = level == 0};
    snprintf(tick.label, sizeof tick.label, "%g", level + 0.0);
    PUSH(arena, ticks, tick);
  }
  return ticks;
}

// Of each strip's points, keeps the first, the lowest, the highest and the last.
static void thin(Arena *arena, Chart *chart, const Point *points, uint32_t count,
                 uint32_t columns) {
  for (uint32_t first = 0, end = 0; first < count; first = end) {
    uint32_t lowest = first, highest = first;
    for (; end < count && floor(points[end].x * columns) == floor(points[first].x * columns);
         end++) {
      if (points[end].y < points[lowest].y) lowest = end;
      if (points[end].y > points[highest].y) highest = end;
    }
    bool joined = true;
    for (uint32_t i = first; i < end; i++) {
      joined = joined && points[i].joined;
      if (i != first && i != lowest && i != highest && i + 1 != end) continue;
      PUSH(arena, chart->curve, (Point){points[i].x, points[i].y, joined});
      joined = true;
    }
  }
}

// Each point's y is a level, or NaN for none.
static Chart make_chart(Arena *arena, const Sweep *sweep, Point *points, Range range,
                        const double *sizes, uint32_t columns, uint32_t steps) {
  Chart chart = {frequency_ticks(arena, sweep), level_ticks(arena, &range, sizes, steps), {0}};
  uint32_t count = 0;
  for (uint32_t i = 0; i < sweep->count; i++) {
    if (isnan(points[i].y)) continue;
    const double y = (points[i].y - range.low) / (range.high - range.low);
    points[count] = (Point){across(sweep, sweep->items[i].hz), fmin(fmax(y, -0.5), 1.5),
                            count && points[i].joined};
    count++;
  }
  thin(arena, &chart, points, count, columns);
  return chart;
}

static Range extent(const Point *points, uint32_t count) {
  Range range = {INFINITY, -INFINITY};
  for (uint32_t i = 0; i < count; i++)
    if (isfinite(points[i].y))
      range = (Range){fmin(range.low, points[i].y), fmax(range.high, points[i].y)};
  return range.low <= range.high ? range : (Range){0, 0};
}

// The highest level that a twentieth of the chart's width reaches, so no narrow peak.
static double pass_band(const Sweep *sweep, Range range) {
  while (range.high - range.low > 0.1) {
    const double middle = (range.low + range.high) / 2;
    double width = 0;
    for (uint32_t i = 1; i < sweep->count; i++)
      if (sweep->items[i].db >= middle)
        width += across(sweep, sweep->items[i].hz) - across(sweep, sweep->items[i - 1].hz);
    *(width < 0.05 ? &range.high : &range.low) = middle;
  }
  return range.low;
}

// A stop band is where the curve stops falling: on the top of a lobe, or on a level floor.
static double depth_to_show(const Sweep *sweep, double level) {
  double stop_band = INFINITY;
  for (uint32_t i = 1; i + 1 < sweep->count; i++) {
    const Reading *at = &sweep->items[i];
    const double depth = level - at->db;
    const bool lobe = at->db > at[-1].db && at->db > at[1].db;
    const bool level_floor = fabs(at[1].db - at[-1].db) < 0.1 * log2(at[1].hz / at[-1].hz);
    if ((lobe || level_floor) && depth + UNDER_STOP_BAND > USUAL_DEPTH)
      stop_band = fmin(stop_band, depth);
  }
  return stop_band < DEEPEST ? round(stop_band) + UNDER_STOP_BAND : USUAL_DEPTH;
}

Chart chart_amplitude(Arena *arena, const Sweep *sweep, double depth, uint32_t columns,
                      uint32_t steps) {
  static const double sizes[] = {1, 2, 3, 4, 6, 10, 12, 15, 20, 24, 30, 40, 60, 0};
  Point *points = NEW(arena, Point, sweep->count);
  for (uint32_t i = 0; i < sweep->count; i++) points[i] = (Point){0, sweep->items[i].db, true};
  const Range all = extent(points, sweep->count);
  const double level = pass_band(sweep, all);
  if (depth == 0) depth = depth_to_show(sweep, level);
  const Range shown = {fmax(all.low - 0.5, round(level) - depth),
                       fmin(all.high + 0.5, level + HEIGHT_SHOWN)};
  return make_chart(arena, sweep, points, shown, sizes, columns, steps);
}

// Half a turn at once is a root on the unit circle. It is taken to lie just inside: the phase
// rises through a notch and falls through a peak.
static void unwrap(const Sweep *sweep, Point *points) {
  for (uint32_t i = 0, last = NONE; i < sweep->count; i++) {
    if (isnan(points[i].y)) continue;
    if (last != NONE) {
      double move = remainder(points[i].y - points[last].y, 360);
      const bool falling = last && sweep->items[last].db < sweep->items[last - 1].db;
      if (fabs(move) > 175 && (move > 0) != falling) move += falling ? 360 : -360;
      points[i].y = points[last].y + move;
    }
    last = i;
  }
}

static void read_phases(const Sweep *sweep, Point *points) {
  for (uint32_t i = 0; i < sweep->count; i++)
    points[i] = (Point){0, isfinite(sweep->items[i].db) ? sweep->items[i].degrees : NAN, true};
}

Chart chart_phase(Arena *arena, const Sweep *sweep, uint32_t columns, uint32_t steps) {
  static const double sizes[] = {15, 30, 45, 90, 0};
  Point *points = NEW(arena, Point, sweep->count);
  read_phases(sweep, points);
  unwrap(sweep, points);
  Range range = extent(points, sweep->count);
  if (range.high - range.low > MOST_UNWRAPPED) {
    read_phases(sweep, points);
    for (uint32_t i = 1; i < sweep->count; i++)
      points[i].joined = fabs(points[i].y - points[i - 1].y) <= 180;
    range = (Range){-180, 180};
  }
  range = range.high - range.low < 15 ? (Range){range.low - 7, range.high + 7}
                                      : (Range){round(range.low), round(range.high)};
  return make_chart(arena, sweep, points, range, sizes, columns, steps);
}
