// A grid would step over a narrow resonance, so each root near the unit circle gets readings of
// its own. Then any gap across which the response still jumps is halved, and halved again.
#include "engine/analysis/sweep.h"

#include <stdlib.h>

enum {
  MOST_WORK = 30000000,  // readings times links: about a second
  FEWEST_READINGS = 240,
  MOST_READINGS = 120000,
  MOST_HALVINGS = 14,
};

typedef struct {
  Arena *arena;
  Transfer *transfer;
  double rate, low;
  uint32_t allowance;  // of readings
  Sweep sweep;
} Survey;

static void take_reading(Survey *survey, double hz) {
  if (hz >= survey->low && hz <= survey->rate / 2 && survey->sweep.count < survey->allowance)
    PUSH(survey->arena, survey->sweep, transfer_at(survey->transfer, hz));
}

static int by_hz(const void *a, const void *b) {
  const double p = ((const Reading *)a)->hz, q = ((const Reading *)b)->hz;
  return (p > q) - (p < q);
}

// Its frequency and damping as those of an analog root, in Hz.
static double complex analog_root(const Root *root, double rate) {
  return clog(root->z) * rate / (2 * PI);
}

static double lowest_decade(const RootList *roots, double rate, double low) {
  for (uint32_t i = 0; i < roots->count; i++) {
    const Root *root = &roots->items[i];
    if (root->z == 0 || root->z == 1 || root->cancelled == root->count) continue;
    while (low > 0.02 && cabs(analog_root(root, rate)) < 3 * low) low /= 10;
  }
  return low;
}

// Reads each sharp root a number of its half-widths from its centre.
static void read_roots(Survey *survey, const RootList *roots, double widths) {
  for (uint32_t i = 0; i < roots->count; i++) {
    if (cimag(roots->items[i].z) == 0) continue;
    const double complex s = analog_root(&roots->items[i], survey->rate);
    if (fabs(creal(s)) < cimag(s) / 4)
      take_reading(survey, cimag(s) + widths * fmax(fabs(creal(s)), 1e-7 * cimag(s)));
  }
}

static bool jumps(const Reading *a, const Reading *b, double floor) {
  return fmax(a->db, b->db) > floor &&
         (fabs(a->db - b->db) > 1 || fabs(remainder(a->degrees - b->degrees, 360)) > 6);
}

static void refine(Survey *survey) {
  Sweep *sweep = &survey->sweep;
  double highest = -INFINITY;
  for (uint32_t i = 0; i < sweep->count; i++)
    if (isfinite(sweep->items[i].db)) highest = fmax(highest, sweep->items[i].db);
  for (int halvings = 0;; halvings++) {
    qsort(sweep->items, sweep->count, sizeof(Reading), by_hz);
    if (halvings == MOST_HALVINGS) return;
    for (uint32_t i = 1, count = sweep->count; i < count; i++)
      if (jumps(&sweep->items[i - 1], &sweep->items[i], fmin(highest, 0) - 140))
        take_reading(survey, (sweep->items[i - 1].hz + sweep->items[i].hz) / 2);
  }
}

static double longest_delay(const System *system) {
  double longest = 0;
  for (uint32_t k = 0; k < system->links.count; k++)
    longest = fmax(longest, system->links.items[k].delay);
  return longest;
}

Sweep sweep_response(Arena *arena, const System *system, const PolesAndZeros *roots, double rate) {
  const RootList *poles = &roots->poles.list, *zeros = &roots->zeros.list;
  Transfer *transfer = transfer_create(arena, system, rate);
  const double affordable = MOST_WORK / (transfer_cost(transfer) + 1);
  Survey survey = {
      .arena = arena,
      .transfer = transfer,
      .rate = rate,
      .low = lowest_decade(poles, rate, lowest_decade(zeros, rate, rate > 1000 ? 10 : 0.1)),
      .allowance = (uint32_t)fmin(fmax(affordable, FEWEST_READINGS), MOST_READINGS),
  };
  // A delay makes a comb, whose teeth are too many to list as roots.
  const uint32_t grid = (uint32_t)fmin(600 + 8 * longest_delay(system), survey.allowance / 2.0);
  for (uint32_t i = 0; i < grid; i++)
    take_reading(&survey, survey.low * pow(rate / 2 / survey.low, (double)i / grid));
  take_reading(&survey, rate / 2);
  static const double widths[] = {0, -1, 1, -4, 4, -32, 32};
  for (size_t i = 0; i < COUNT_OF(widths); i++) {
    read_roots(&survey, poles, widths[i]);
    read_roots(&survey, zeros, widths[i]);
  }
  refine(&survey);
  return survey.sweep;
}
