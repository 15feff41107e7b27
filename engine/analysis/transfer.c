// Each frequency is one pass over the system: a sum for each plain variable, and a sparse solve
// for each loop.
#include "engine/analysis/transfer.h"

#define TURN 6.283185307179586476925286766559L

struct Transfer {
  const System *system;
  double rate;
  Part part;
  Indices delays;      // each that occurs, once
  Complex *powers;     // z^-delay for each of them
  uint32_t *power_of;  // by link
  Complex *factors;    // by link
  Complex *values;     // by variable
  Complex *solution;   // by member of a loop
};

Transfer *transfer_create(Arena *arena, const System *whole, double rate) {
  System *system = NEW(arena, System, 1);
  *system = system_condense(arena, whole);
  Transfer *transfer = NEW(arena, Transfer, 1);
  *transfer = (Transfer){.system = system,
                         .rate = rate,
                         .part = part_create(arena, system),
                         .power_of = NEW(arena, uint32_t, system->links.count),
                         .factors = NEW(arena, Complex, system->links.count),
                         .values = NEW(arena, Complex, system->count),
                         .solution = NEW(arena, Complex, system->count)};
  HashTable known = {0};
  for (uint32_t k = 0; k < system->links.count; k++) {
    const uint32_t delay = system->links.items[k].delay;
    uint32_t *slot = hash_slot(arena, &known, hash_mix(0, delay));
    if (*slot == NONE) {
      *slot = transfer->delays.count;
      PUSH(arena, transfer->delays, delay);
    }
    transfer->power_of[k] = *slot;
  }
  transfer->powers = NEW(arena, Complex, transfer->delays.count);
  return transfer;
}

double transfer_cost(Transfer *transfer) {
  const uint64_t before = sparse_work(transfer->part.matrix);
  transfer_log_determinant(transfer, transfer->rate / (2 * PI), 0);
  const uint64_t products = sparse_work(transfer->part.matrix) - before;
  return (double)products + transfer->system->links.count + 2 * transfer->delays.count;
}

// Exact at each quarter turn, so that a root at 0 Hz or at half the rate is hit and not grazed.
static Complex lag(Real turns) {
  static const Complex quarters[] = {1, -I, -1, I};
  const long long quarter = llrintl(4 * turns);
  const Real rest = TURN * (turns - (Real)quarter / 4);
  return quarters[(unsigned long long)quarter % 4] * (cosl(rest) - I * sinl(rest));
}

// z = e^(growth + jw)
static void set_frequency(Transfer *transfer, Real hz, double growth) {
  const uint32_t *delays = transfer->delays.items;
  const Complex one_frame = lag(hz / transfer->rate) * exp(-growth);
  for (uint32_t i = 0; i < transfer->delays.count; i++)
    transfer->powers[i] = i && delays[i] == delays[i - 1] + 1
                              ? transfer->powers[i - 1] * one_frame
                              : lag(hz * delays[i] / transfer->rate) * exp(-growth * delays[i]);
  for (uint32_t k = 0; k < transfer->system->links.count; k++)
    if (transfer->system->links.items[k].delay)
      transfer->factors[k] = transfer->powers[transfer->power_of[k]];
}

// The part of a variable's sum that comes from outside its loop.
static Complex inflow(const Transfer *transfer, uint32_t variable) {
  const System *system = transfer->system;
  if (variable == system->input) return 1;
  const Span needs = digraph_edges(&system->edges, variable);
  const Link *links = system_links(system, variable);
  const Complex *factors = transfer->factors + (links - system->links.items);
  Sum sum = {0};
  for (uint32_t k = 0; k < needs.count; k++) {
    if (system->loops.of[needs.items[k]] == system->loops.of[variable]) continue;
    const Complex term = links[k].gain * transfer->values[needs.items[k]];
    sum_add(&sum, links[k].delay ? term * factors[k] : term);
  }
  return sum_total(&sum);
}

// False if a loop has a pole at this frequency.
static bool evaluate(Transfer *transfer, Real hz, Complex *gain) {
  const Components *loops = &transfer->system->loops;
  set_frequency(transfer, hz, 0);
  for (uint32_t c = 0; c < loops->count; c++) {
    const Span members = digraph_edges(&loops->members, c);
    for (uint32_t m = 0; m < members.count; m++)
      transfer->solution[m] = inflow(transfer, members.items[m]);
    if (loops->cyclic[c]) {
      part_select(&transfer->part, members);
      if (!part_factor(&transfer->part, transfer->factors)) return false;
      sparse_solve(transfer->part.matrix, transfer->solution);
    }
    for (uint32_t m = 0; m < members.count; m++)
      transfer->values[members.items[m]] = transfer->solution[m];
  }
  *gain = transfer->values[transfer->system->output];
  return true;
}

// Halving the distance to a pole at least doubles the gain, and to a zero at least halves it.
// Otherwise the two sides' mean is the limit, to second order. Repeated roots need more distance.
static Complex limit_at(Transfer *transfer, double hz) {
  static const double shares[] = {1e-10, 1e-6, 1e-4, 1e-3};
  for (size_t i = 0; i < COUNT_OF(shares); i++) {
    const Real offset = shares[i] * transfer->rate;
    Complex below, above, beyond;
    if (!evaluate(transfer, hz - offset, &below) || !evaluate(transfer, hz + offset, &above) ||
        !evaluate(transfer, hz + 2 * offset, &beyond) || above == 0)
      continue;
    if (cabsl(above) > 1.5 * cabsl(beyond)) return INFINITY;
    return 1.5 * cabsl(above) < cabsl(beyond) ? 0 : (below + above) / 2;
  }
  Complex aside;
  return evaluate(transfer, hz + 0.01 * transfer->rate, &aside) && aside == 0 ? 0 : INFINITY;
}

static double without_dust(Real number) { return fabsl(number) < 1e-13 ? 0 : (double)number; }

Reading transfer_at(Transfer *transfer, double hz) {
  Complex gain;
  if (!evaluate(transfer, hz, &gain)) gain = limit_at(transfer, hz);
  Reading reading = {hz, gain == 0 ? -INFINITY : without_dust(20 * log10l(cabsl(gain))), 0};
  if (isfinite(reading.db)) reading.degrees = without_dust(cargl(gain) * 360 / TURN);
  if (reading.degrees < -180 + 1e-10) reading.degrees = 180;
  return reading;
}

double complex transfer_log_determinant(Transfer *transfer, double hz, double growth) {
  const Components *loops = &transfer->system->loops;
  set_frequency(transfer, hz, growth);
  double complex sum = 0;
  for (uint32_t c = 0; c < loops->count; c++) {
    if (!loops->cyclic[c]) continue;
    part_select(&transfer->part, digraph_edges(&loops->members, c));
    if (!part_factor(&transfer->part, transfer->factors)) return -INFINITY;
    sum += sparse_log_determinant(transfer->part.matrix);
  }
  return sum;
}
