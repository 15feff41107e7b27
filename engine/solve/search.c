// Follows the path on which the residual keeps its direction, from the last sample's solution
// (Branin's and Smale's global Newton method). Where the determinant is negative the step is
// reversed, so the search passes through folds and never settles on an unstable solution: with
// one unknown it moves just as a fast smoother in the loop would. A step that leaves the path or
// the equations' domain is halved, so nothing diverges. Exported code contains this text.
#include "engine/solve/search.h"

#include <math.h>

// Small enough to leave the step as it was, but it lifts a zero pivot.
#define SEARCH_CAREFUL 1e-9
// So large that the step vanishes, and with it the bend.
#define SEARCH_ABANDONED 1e30

// The memory, as SEARCH_MEMORY counts it: these, then KEPT_EACH for each unknown.
enum {
  KEPT_NORM,
  KEPT_LENGTH,
  KEPT_SHARE,
  KEPT_SIGN,
  KEPT_BEYOND,
  KEPT_HALVED,
  KEPT_BEST_NORM,
  KEPT_PROBES,
  KEPT_LIMITING,
  KEPT_REACH,
  KEPT_HEAD
};
enum { KEPT_VALUE, KEPT_RESIDUAL, KEPT_STEP, KEPT_BEST, KEPT_EACH };

typedef struct {
  double *readings, *memory;
  long stride;
  int n;
} Searcher;

typedef struct {
  double norm, length;  // of the residual and of the step
  double overlap;       // of the residual with the kept one
  double sign, least;   // of the determinant; of the pivots
  double size;          // of the values
} Survey;

static double *search_head(const Searcher *s, int what) { return &s->readings[what * s->stride]; }

static double *search_each(const Searcher *s, int k, int what) {
  return search_head(s, SEARCH_HEAD + SEARCH_EACH * k + what);
}

static double *search_kept(const Searcher *s, int k, int what) {
  return &s->memory[KEPT_HEAD + KEPT_EACH * k + what];
}

static Survey search_survey(const Searcher *s) {
  Survey here = {0, 0, 0, 1, HUGE_VAL, 0};
  for (int k = 0; k < s->n; k++) {
    const double r = *search_each(s, k, SEARCH_RESIDUAL), d = *search_each(s, k, SEARCH_STEP);
    const double pivot = *search_each(s, k, SEARCH_PIVOT);
    here.norm += r * r;
    here.length += d * d;
    here.overlap += r * *search_kept(s, k, KEPT_RESIDUAL);
    here.size += fabs(*search_each(s, k, SEARCH_VALUE));
    if (!isfinite(pivot)) here.length = HUGE_VAL;
    if (pivot < 0) here.sign = -here.sign;
    if (pivot < here.least) here.least = pivot;
  }
  here.norm = sqrt(here.norm);
  here.length = sqrt(here.length);
  return here;
}

static void search_forget(const Searcher *s) {
  *search_head(s, SEARCH_NUDGE) = SEARCH_CAREFUL;
  for (int i = 0; i < SEARCH_MEMORY(s->n); i++) s->memory[i] = 0;
  s->memory[KEPT_BEST_NORM] = s->memory[KEPT_BEYOND] = s->memory[KEPT_REACH] = HUGE_VAL;
}

static int search_begin(const Searcher *s) {
  search_forget(s);
  for (int k = 0; k < s->n; k++) {
    const double last = *search_each(s, k, SEARCH_LAST);
    *search_each(s, k, SEARCH_VALUE) = *search_kept(s, k, KEPT_BEST) = isfinite(last) ? last : 0;
  }
  return SEARCH_AGAIN;
}

static int search_abandon(const Searcher *s) {
  *search_head(s, SEARCH_NUDGE) = SEARCH_ABANDONED;
  for (int k = 0; k < s->n; k++) *search_each(s, k, SEARCH_VALUE) = *search_kept(s, k, KEPT_BEST);
  return SEARCH_GAVE_UP;
}

// The start is outside the equations' domain: look ever farther, on both sides by turns.
static int search_probe(const Searcher *s) {
  const int probe = (int)s->memory[KEPT_PROBES]++;
  if (probe >= 32) return search_abandon(s);
  const double offset = ldexp(probe % 2 ? -1e-3 : 1e-3, probe - probe % 2);
  for (int k = 0; k < s->n; k++)
    *search_each(s, k, SEARCH_VALUE) = *search_kept(s, k, KEPT_BEST) + offset;
  return SEARCH_AGAIN;
}

static int search_move(const Searcher *s, double share) {
  s->memory[KEPT_SHARE] = share;
  for (int k = 0; k < s->n; k++)
    *search_each(s, k, SEARCH_VALUE) =
        *search_kept(s, k, KEPT_VALUE) + share * *search_kept(s, k, KEPT_STEP);
  return SEARCH_AGAIN;
}

// Along the path the residual grows only between folds, or across a jump. Allowing it elsewhere
// would let the search go round in circles.
static int search_is_on_path(const Searcher *s, const Survey *here) {
  const double before = s->memory[KEPT_NORM], share = fmin(s->memory[KEPT_SHARE], 1);
  if (here->norm <= (1 - share / 2) * before) return 1;
  const int may_grow = here->sign < 0 || s->memory[KEPT_SIGN] < 0 || share < 1e-3;
  return here->overlap >= 0.99 * here->norm * before && (may_grow || here->norm <= before);
}

// Makes this point the base, and steps no farther than the last step has shown to be safe.
static int search_advance(const Searcher *s, const Survey *here) {
  double *memory = s->memory;
  const double bend = *search_head(s, SEARCH_BEND);
  double share =
      here->least < 1 && !(bend < SEARCH_SAFE_BEND) ? sqrt(SEARCH_SAFE_BEND / fmin(bend, 1e18)) : 1;
  if (memory[KEPT_SHARE] > 0) {
    const double reach =
        memory[KEPT_SHARE] * memory[KEPT_LENGTH] * (memory[KEPT_HALVED] > 0 ? 0.5 : 2);
    share = here->sign > 0 ? fmin(reach / here->length, 1) : reach / here->length;
  }
  const double room = fabs(memory[KEPT_BEYOND] - *search_each(s, 0, SEARCH_VALUE));
  if (share * here->length >= room) share = room / 2 / here->length;
  const int best = here->norm < memory[KEPT_BEST_NORM];
  if (best) memory[KEPT_BEST_NORM] = here->norm;
  memory[KEPT_NORM] = here->norm;
  memory[KEPT_LENGTH] = here->length;
  memory[KEPT_SIGN] = here->sign;
  memory[KEPT_HALVED] = 0;
  for (int k = 0; k < s->n; k++) {
    *search_kept(s, k, KEPT_VALUE) = *search_each(s, k, SEARCH_VALUE);
    *search_kept(s, k, KEPT_RESIDUAL) = *search_each(s, k, SEARCH_RESIDUAL);
    *search_kept(s, k, KEPT_STEP) = here->sign * *search_each(s, k, SEARCH_STEP);
    if (best) *search_kept(s, k, KEPT_BEST) = *search_each(s, k, SEARCH_VALUE);
  }
  return search_move(s, share);
}

static int search_carefully(const Searcher *s, int step) {
  const Survey here = search_survey(s);
  const int finite = isfinite(here.norm + here.length), based = s->memory[KEPT_SHARE] > 0;
  if (finite && *search_head(s, SEARCH_BEND) <= SEARCH_TOLERANCE &&
      (here.sign > 0 || here.norm == 0))
    return SEARCH_FINISHED;
  if (step >= SEARCH_MOST_STEPS) return search_abandon(s);
  const int advances = finite && (!based || search_is_on_path(s, &here));
  // With one unknown a change of sign brackets a root, and no later step may leave the bracket.
  if (s->n == 1 && here.overlap < 0)
    s->memory[KEPT_BEYOND] =
        advances ? *search_kept(s, 0, KEPT_VALUE) : *search_each(s, 0, SEARCH_VALUE);
  if (advances) return search_advance(s, &here);
  if (!based) return search_probe(s);
  // A step too short to matter that still leaves the path has met a jump, and there is no root.
  if (s->memory[KEPT_SHARE] * s->memory[KEPT_LENGTH] < 1e-14 * (here.size + 1e-3))
    return search_abandon(s);
  s->memory[KEPT_HALVED] = 1;
  return search_move(s, s->memory[KEPT_SHARE] / 2);
}

// SPICE's rule: past its knee an exponential may grow by as much as its tangent does.
static double search_limit(const Searcher *s, int k, double step) {
  const double value = *search_each(s, k, SEARCH_VALUE), scale = *search_each(s, k, SEARCH_SCALE);
  const double way = step > 0 ? 1 : -1;
  const double knee = *search_each(s, k, step > 0 ? SEARCH_HIGH : SEARCH_LOW);
  const double free = fmax(way * (knee - value), 0), beyond = fabs(step) - free;
  return beyond > 0.25 * scale ? way * (free + scale * log1p(beyond / scale)) : step;
}

static int search_with_limits(const Searcher *s, int step) {
  double *memory = s->memory;
  const Survey here = search_survey(s);
  const int finite = isfinite(here.length), based = memory[KEPT_SHARE] > 0;
  const int alone = *search_head(s, SEARCH_LIMITED_STEPS) >= SEARCH_MOST_STEPS;
  if (finite && *search_head(s, SEARCH_BEND) <= SEARCH_TOLERANCE && here.sign > 0)
    return SEARCH_FINISHED;
  if (alone && step >= SEARCH_MOST_STEPS) return search_abandon(s);
  if (!alone && (step >= *search_head(s, SEARCH_LIMITED_STEPS) || here.sign < 0))
    return search_begin(s);
  if (!finite && based) return search_move(s, memory[KEPT_SHARE] / 2);
  if (!finite && memory[KEPT_PROBES] > 0) return search_probe(s);
  if (!finite) {
    search_begin(s);
    memory[KEPT_LIMITING] = memory[KEPT_PROBES] = 1;
    return SEARCH_AGAIN;
  }
  const int best = here.length < memory[KEPT_BEST_NORM];
  if (best) memory[KEPT_BEST_NORM] = here.length;
  double length = 0, overlap = 0;
  for (int k = 0; k < s->n; k++) {
    const double move = search_limit(s, k, here.sign * *search_each(s, k, SEARCH_STEP));
    length += move * move;
    overlap += move * *search_kept(s, k, KEPT_STEP);
    *search_kept(s, k, KEPT_STEP) = move;
    *search_kept(s, k, KEPT_VALUE) = *search_each(s, k, SEARCH_VALUE);
    if (best) *search_kept(s, k, KEPT_BEST) = *search_each(s, k, SEARCH_VALUE);
  }
  length = sqrt(length);
  memory[KEPT_REACH] =
      overlap < 0 ? memory[KEPT_SHARE] * memory[KEPT_LENGTH] / 2 : 1.5 * memory[KEPT_REACH];
  memory[KEPT_LENGTH] = length;
  return search_move(s, fmin(memory[KEPT_REACH] / length, 1));
}

int newton_search(double *readings, int stride, int n, double *memory, int step) {
  Searcher s;
  s.readings = readings;
  s.memory = memory;
  s.stride = stride;
  s.n = n;
  const double nudge = *search_head(&s, SEARCH_NUDGE);
  if (*search_head(&s, SEARCH_DONE) > 0 || nudge >= SEARCH_ABANDONED) return SEARCH_FINISHED;
  if (nudge > 0)
    return memory[KEPT_LIMITING] > 0 ? search_with_limits(&s, step) : search_carefully(&s, step);
  if (step >= SEARCH_PLAIN_STEPS || !(*search_head(&s, SEARCH_TAME) > 0)) {
    if (!(*search_head(&s, SEARCH_LIMITED_STEPS) > 0)) return search_begin(&s);
    search_forget(&s);
    memory[KEPT_LIMITING] = 1;
    return search_with_limits(&s, step);
  }
  for (int k = 0; k < n; k++) *search_each(&s, k, SEARCH_VALUE) += *search_each(&s, k, SEARCH_STEP);
  return SEARCH_AGAIN;
}
