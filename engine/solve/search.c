// Four ways to a solution. A group goes on to the next when one fails.
//
//   bold     Newton's steps, with each junction's limited as in SPICE.
//   wary     Short steps in Newton's direction, from the last sample's solution. In a circuit that
//            is the path on which the sources go over from that sample to this one.
//   careful  The same path, kept by watching the residual: a step that leaves it is halved.
//   blind    Bold steps from one scattered start after another, to any solution, stable or not.
//
// A circuit has no residual, and skips the third; a loop ends with it, and if it has no exponential
// starts with it too. Where the determinant is negative the first three reverse the step (Branin's
// and Smale's global Newton method), so they pass through folds and leave an unstable solution:
// with one unknown, just as a fast smoother in the loop would. Exported code contains this text.
#include "engine/solve/search.h"

#include <math.h>

// Nudges. The first leaves the step as it was, but lifts a zero pivot. The second is so large that
// a loop's step vanishes, and with it the bend.
#define SEARCH_UNDER_WAY 1e-9
#define SEARCH_ABANDONED 1e30

// A value this small counts as zero, and the first probe for a domain goes this far.
#define SEARCH_SMALL 1e-3
// A step this short beside its value is lost in rounding.
#define SEARCH_LEAST_SHARE 1e-14
// In scales: a junction matters from about this far short of its knee, and is off from this far.
#define SEARCH_TURNING_ON 8.0
#define SEARCH_OFF 20.0

enum { SEARCH_BOLD, SEARCH_WARY, SEARCH_CAREFUL, SEARCH_BLIND };
enum {
  SEARCH_BOLD_STEPS = 40,
  SEARCH_PATH_STEPS = 400,
  SEARCH_EXACT_STEPS = 200,  // after these, a circuit settles for what rounding allows
  SEARCH_MOST_STEPS = 1500,
  SEARCH_MOST_PROBES = 32
};

// The memory, as SEARCH_MEMORY counts it: these, then KEPT_EACH for each unknown.
enum {
  KEPT_WAY,
  KEPT_DEADLINE,  // the step at which this way has failed
  KEPT_NORM,      // of the residual at the base, which is the last point that was accepted
  KEPT_LENGTH,    // of the step from there
  KEPT_SHARE,     // of that step, which was taken; 0 with no base
  KEPT_SIGN,
  KEPT_BEYOND,  // the far end of a lone unknown's bracket
  KEPT_HALVED,
  KEPT_STRIDE,  // the longest wary step, in rooms
  KEPT_BEST_NORM,
  KEPT_PROBES,
  KEPT_HEAD
};
enum { KEPT_VALUE, KEPT_RESIDUAL, KEPT_STEP, KEPT_BEST, KEPT_REACH, KEPT_EACH };

typedef struct {
  double *readings, *memory;
  long stride;
  int n, step;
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

static double search_lesser(double a, double b) { return b < a ? b : a; }
static double search_greater(double a, double b) { return b > a ? b : a; }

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

static double search_last(const Searcher *s, int k) {
  const double last = *search_each(s, k, SEARCH_LAST);
  return isfinite(last) ? last : 0;
}

// Forgets all but the best point so far.
static void search_take_way(const Searcher *s, int way) {
  double *memory = s->memory;
  memory[KEPT_WAY] = way;
  const int brief = way == SEARCH_BOLD || way == SEARCH_BLIND;
  memory[KEPT_DEADLINE] = s->step + (brief ? SEARCH_BOLD_STEPS : SEARCH_PATH_STEPS);
  memory[KEPT_NORM] = memory[KEPT_LENGTH] = memory[KEPT_SHARE] = memory[KEPT_SIGN] = 0;
  memory[KEPT_HALVED] = memory[KEPT_PROBES] = 0;
  memory[KEPT_BEYOND] = memory[KEPT_STRIDE] = HUGE_VAL;
  for (int k = 0; k < s->n; k++) {
    *search_kept(s, k, KEPT_RESIDUAL) = *search_kept(s, k, KEPT_STEP) = 0;
    *search_kept(s, k, KEPT_REACH) = HUGE_VAL;
  }
}

static int search_restart(const Searcher *s, int way) {
  search_take_way(s, way);
  for (int k = 0; k < s->n; k++) *search_each(s, k, SEARCH_VALUE) = search_last(s, k);
  return SEARCH_AGAIN;
}

// Each junction starts somewhere between off and its knee, and any other unknown nearer to 0.
static int search_scatter(const Searcher *s) {
  const double golden = 0.6180339887498949;  // its multiples spread most evenly
  search_restart(s, SEARCH_BLIND);
  for (int k = 0; k < s->n; k++) {
    const double chance = fmod(golden * s->step * (k + 1) * (k + 1), 1);
    const double low = *search_each(s, k, SEARCH_LOW), high = *search_each(s, k, SEARCH_HIGH);
    const double back = chance * SEARCH_OFF * *search_each(s, k, SEARCH_SCALE);
    double *value = search_each(s, k, SEARCH_VALUE);
    if (!isfinite(back))
      *value *= 2 * chance - 1;
    else
      *value = high - *value < *value - low ? high - back : low + back;
  }
  return SEARCH_AGAIN;
}

// Goes on to the group's next way, if it has one.
static int search_fail(const Searcher *s) {
  const int way = (int)s->memory[KEPT_WAY];
  const int circuit = (int)*search_head(s, SEARCH_KIND) == SEARCH_CIRCUIT;
  if (way == SEARCH_BOLD) return search_restart(s, SEARCH_WARY);
  if (way == SEARCH_WARY && !circuit) return search_restart(s, SEARCH_CAREFUL);
  if (circuit && s->step < SEARCH_MOST_STEPS) return search_scatter(s);
  *search_head(s, SEARCH_NUDGE) = SEARCH_ABANDONED;
  for (int k = 0; k < s->n; k++) *search_each(s, k, SEARCH_VALUE) = *search_kept(s, k, KEPT_BEST);
  return SEARCH_GAVE_UP;
}

// The start is outside the equations' domain: look ever farther, on both sides by turns.
static int search_probe(const Searcher *s) {
  const int probe = (int)s->memory[KEPT_PROBES]++;
  if (probe >= SEARCH_MOST_PROBES) return search_fail(s);
  const double offset = ldexp(probe % 2 ? -SEARCH_SMALL : SEARCH_SMALL, probe - probe % 2);
  for (int k = 0; k < s->n; k++) *search_each(s, k, SEARCH_VALUE) = search_last(s, k) + offset;
  return SEARCH_AGAIN;
}

// Makes this point the base.
static void search_accept(const Searcher *s, const Survey *here) {
  const int best = here->norm < s->memory[KEPT_BEST_NORM];
  if (best) s->memory[KEPT_BEST_NORM] = here->norm;
  for (int k = 0; k < s->n; k++) {
    *search_kept(s, k, KEPT_VALUE) = *search_each(s, k, SEARCH_VALUE);
    if (best) *search_kept(s, k, KEPT_BEST) = *search_each(s, k, SEARCH_VALUE);
  }
}

static int search_move(const Searcher *s, double share) {
  s->memory[KEPT_SHARE] = share;
  for (int k = 0; k < s->n; k++)
    *search_each(s, k, SEARCH_VALUE) =
        *search_kept(s, k, KEPT_VALUE) + share * *search_kept(s, k, KEPT_STEP);
  return SEARCH_AGAIN;
}

// Bold and wary steps.

// The input of an amplifier with no other scale may be linear over as little as this.
#define SEARCH_LEAST_ROOM 1e-5

// How far an unknown can go before its devices change much: its distance from where they turn on,
// or with no knee from 0.
static double search_room(const Searcher *s, int k, double value) {
  const double scale = *search_each(s, k, SEARCH_SCALE);
  if (!isfinite(scale)) return fabs(value) + SEARCH_LEAST_ROOM;
  const double high = *search_each(s, k, SEARCH_HIGH) - SEARCH_TURNING_ON * scale;
  const double low = *search_each(s, k, SEARCH_LOW) + SEARCH_TURNING_ON * scale;
  return search_greater(search_lesser(high - value, value - low), 0) + 3 * scale;
}

// An exponential goes to where it has the value that its tangent foretold, as long as that is the
// better guide: when it rises past its knee, and when it falls by about all that it has, which
// plain steps would do by one scale at a time.
static double search_limit(const Searcher *s, int k, double step) {
  const double least_rise = 0.25, least_fall = 0.3, most_fall = 1.1, least_left = 0.002;
  const double value = *search_each(s, k, SEARCH_VALUE), scale = *search_each(s, k, SEARCH_SCALE);
  const double way = step > 0 ? 1 : -1, size = fabs(step);
  const double ahead = way * (*search_each(s, k, step > 0 ? SEARCH_HIGH : SEARCH_LOW) - value);
  const double behind = way * (value - *search_each(s, k, step > 0 ? SEARCH_LOW : SEARCH_HIGH));
  const int conducts = behind < ahead && behind < SEARCH_OFF * scale;
  if (conducts && size > least_fall * scale && size < most_fall * scale) {
    const double left = 1 - size / scale;
    if (left > least_left) return -way * scale * log(left);
    return way * search_greater(-scale * log(least_left), -behind);  // at least to the knee
  }
  const double unheld = search_greater(ahead, 0);
  if (!(size - unheld > least_rise * scale)) return step;
  return way * (unheld + scale * log(1 + (size - unheld) / scale));
}

static int search_is_past_knee(const Searcher *s, int k) {
  const double value = *search_each(s, k, SEARCH_VALUE);
  const double margin = SEARCH_OFF * *search_each(s, k, SEARCH_SCALE);
  return value > *search_each(s, k, SEARCH_HIGH) + margin ||
         value < *search_each(s, k, SEARCH_LOW) - margin;
}

// Once the first few steps have failed, an unknown that swings back is held to half its last move.
static int search_boldly(const Searcher *s, const Survey *here) {
  for (int k = 0; k < s->n; k++) {
    const double step = here->sign * *search_each(s, k, SEARCH_STEP);
    const double before = s->memory[KEPT_SHARE] * *search_kept(s, k, KEPT_STEP);
    double move = search_limit(s, k, step), *rest = search_kept(s, k, KEPT_RESIDUAL);
    // A junction whose goal stays put as it rises is held by a source, and need not be limited.
    if (fabs(step - *rest) < SEARCH_SMALL * fabs(before) && search_is_past_knee(s, k)) move = step;
    if (s->step >= SEARCH_PLAIN_STEPS) {
      const double value = *search_each(s, k, SEARCH_VALUE), room = search_room(s, k, value);
      double *reach = search_kept(s, k, KEPT_REACH);  // in rooms
      *reach *= 2;
      if (move * before < -before * before / 2) {
        const double rooms = fabs(before) / search_greater(room, search_room(s, k, value - before));
        *reach = search_greater(rooms, 1) / 2;
      }
      if (fabs(move) > *reach * room) move = copysign(*reach * room, move);
    }
    *search_kept(s, k, KEPT_STEP) = move;
    *rest = step - move;
  }
  return search_move(s, 1);
}

// No unknown crosses all its room in one step, and the stride is halved when the path turns back.
static int search_warily(const Searcher *s, const Survey *here) {
  const double longest = 0.9, growth = 1.5;
  double *memory = s->memory, length = 0, overlap = 0;
  for (int k = 0; k < s->n; k++) {
    const double room = search_room(s, k, *search_each(s, k, SEARCH_VALUE));
    const double move = here->sign * *search_each(s, k, SEARCH_STEP);
    length = search_greater(length, fabs(move) / room);
    overlap += move * *search_kept(s, k, KEPT_STEP) / (room * room);
    *search_kept(s, k, KEPT_STEP) = move;
  }
  const double stride =
      overlap < 0 ? memory[KEPT_SHARE] * memory[KEPT_LENGTH] / 2 : growth * memory[KEPT_STRIDE];
  if (stride < SEARCH_LEAST_SHARE || length == 0) return search_fail(s);  // at a jump, or balanced
  memory[KEPT_STRIDE] = search_lesser(stride, longest);
  memory[KEPT_LENGTH] = length;
  const double share = memory[KEPT_STRIDE] / length;
  return search_move(s, here->sign > 0 ? search_lesser(share, 1) : share);
}

// The careful search.

// The residual keeps its direction if their cosine is at least this.
#define SEARCH_STRAIGHT 0.99
// A bend counts for no more than this, so that the first step has some length.
#define SEARCH_MOST_BEND 1e18

// Along the path the residual grows only between folds, or across a jump. Allowing it elsewhere
// would let the search go round in circles.
static int search_is_on_path(const Searcher *s, const Survey *here) {
  const double before = s->memory[KEPT_NORM], share = fmin(s->memory[KEPT_SHARE], 1);
  if (here->norm <= (1 - share / 2) * before) return 1;
  const int may_grow = here->sign < 0 || s->memory[KEPT_SIGN] < 0 || share < SEARCH_SMALL;
  return here->overlap >= SEARCH_STRAIGHT * here->norm * before &&
         (may_grow || here->norm <= before);
}

// Steps no farther than the last step has shown to be safe.
static int search_advance(const Searcher *s, const Survey *here) {
  double *memory = s->memory, share = 1;
  const double bend = *search_head(s, SEARCH_BEND);
  if (here->least < 1 && !(bend < SEARCH_SAFE_BEND))
    share = sqrt(SEARCH_SAFE_BEND / fmin(bend, SEARCH_MOST_BEND));
  if (memory[KEPT_SHARE] > 0) {
    const double reach =
        memory[KEPT_SHARE] * memory[KEPT_LENGTH] * (memory[KEPT_HALVED] > 0 ? 0.5 : 2);
    share = here->sign > 0 ? fmin(reach / here->length, 1) : reach / here->length;
  }
  const double room = fabs(memory[KEPT_BEYOND] - *search_each(s, 0, SEARCH_VALUE));
  if (share * here->length >= room) share = room / 2 / here->length;
  search_accept(s, here);
  memory[KEPT_NORM] = here->norm;
  memory[KEPT_LENGTH] = here->length;
  memory[KEPT_SIGN] = here->sign;
  memory[KEPT_HALVED] = 0;
  for (int k = 0; k < s->n; k++) {
    *search_kept(s, k, KEPT_RESIDUAL) = *search_each(s, k, SEARCH_RESIDUAL);
    *search_kept(s, k, KEPT_STEP) = here->sign * *search_each(s, k, SEARCH_STEP);
  }
  return search_move(s, share);
}

static int search_carefully(const Searcher *s, const Survey *here, int finite) {
  const int based = s->memory[KEPT_SHARE] > 0;
  const int advances = finite && (!based || search_is_on_path(s, here));
  // With one unknown a change of sign brackets a root, and no later step may leave the bracket.
  if (s->n == 1 && here->overlap < 0)
    s->memory[KEPT_BEYOND] =
        advances ? *search_kept(s, 0, KEPT_VALUE) : *search_each(s, 0, SEARCH_VALUE);
  if (advances) return search_advance(s, here);
  if (!based) return search_probe(s);
  // A step too short to matter that still leaves the path has met a jump, and there is no root.
  const double taken = s->memory[KEPT_SHARE] * s->memory[KEPT_LENGTH];
  if (taken < SEARCH_LEAST_SHARE * (here->size + SEARCH_SMALL)) return search_fail(s);
  s->memory[KEPT_HALVED] = 1;
  return search_move(s, s->memory[KEPT_SHARE] / 2);
}

// A circuit's bend may never get small: a chain of very high gain magnifies rounding, and a formula
// may have a corner just at the solution.
static int search_is_near_enough(const Searcher *s, const Survey *here) {
  const double loosening = 1e4, rounding = 100 * SEARCH_LEAST_SHARE;
  const double bend = *search_head(s, SEARCH_BEND);
  if (here->sign < 0 && here->norm > 0) return 0;
  if (bend <= SEARCH_TOLERANCE) return 1;
  if ((int)*search_head(s, SEARCH_KIND) != SEARCH_CIRCUIT) return 0;
  if (s->step > SEARCH_EXACT_STEPS && bend <= loosening * SEARCH_TOLERANCE) return 1;
  for (int k = 0; k < s->n; k++) {
    const double size = fabs(*search_each(s, k, SEARCH_VALUE)) + SEARCH_SMALL;
    if (fabs(*search_each(s, k, SEARCH_STEP)) > rounding * size) return 0;
  }
  return 1;
}

static int search_go_on(const Searcher *s) {
  Survey here = search_survey(s);
  const int finite = isfinite(here.norm + here.length), way = (int)s->memory[KEPT_WAY];
  if (way == SEARCH_BLIND) here.sign = 1;
  if (finite && search_is_near_enough(s, &here)) return SEARCH_FINISHED;
  if (s->step >= s->memory[KEPT_DEADLINE]) return search_fail(s);
  if (way == SEARCH_CAREFUL) return search_carefully(s, &here, finite);
  if (!finite && s->memory[KEPT_SHARE] > 0) return search_move(s, s->memory[KEPT_SHARE] / 2);
  if (!finite) return way == SEARCH_WARY ? search_probe(s) : search_fail(s);
  search_accept(s, &here);
  return way == SEARCH_WARY ? search_warily(s, &here) : search_boldly(s, &here);
}

static int search_begin(const Searcher *s) {
  *search_head(s, SEARCH_NUDGE) = SEARCH_UNDER_WAY;
  s->memory[KEPT_BEST_NORM] = HUGE_VAL;
  for (int k = 0; k < s->n; k++) *search_kept(s, k, KEPT_BEST) = search_last(s, k);
  if ((int)*search_head(s, SEARCH_KIND) == SEARCH_LOOP) return search_restart(s, SEARCH_CAREFUL);
  search_take_way(s, SEARCH_BOLD);
  return search_go_on(s);
}

int newton_search(double *readings, int stride, int n, double *memory, int step) {
  Searcher s;
  s.readings = readings;
  s.memory = memory;
  s.stride = stride;
  s.n = n;
  s.step = step;
  const double nudge = *search_head(&s, SEARCH_NUDGE);
  if (*search_head(&s, SEARCH_DONE) > 0 || nudge >= SEARCH_ABANDONED) return SEARCH_FINISHED;
  if (nudge > 0) return search_go_on(&s);
  if (step >= SEARCH_PLAIN_STEPS || !(*search_head(&s, SEARCH_TAME) > 0)) return search_begin(&s);
  for (int k = 0; k < n; k++) *search_each(&s, k, SEARCH_VALUE) += *search_each(&s, k, SEARCH_STEP);
  return SEARCH_AGAIN;
}
