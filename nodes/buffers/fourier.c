// Radix 2. Any other length is a convolution with a chirp, since 2kn = k² + n² − (k − n)², and that
// is done at a power of two (Bluestein).
#include "nodes/buffers/fourier.h"

#include "engine/equations/operations.h"

// The operator checks each product for NaN, which doubles the time.
static double complex times(double complex a, double complex b) {
  return creal(a) * creal(b) - cimag(a) * cimag(b) +
         (creal(a) * cimag(b) + cimag(a) * creal(b)) * I;
}

static void reverse_bits(double complex *x, uint32_t count) {
  for (uint32_t n = 1, reversed = 0; n < count; n++) {
    uint32_t bit = count / 2;
    for (; reversed & bit; bit /= 2) reversed ^= bit;
    reversed |= bit;
    if (n > reversed) continue;
    const double complex kept = x[n];
    x[n] = x[reversed];
    x[reversed] = kept;
  }
}

static void transform_padded(const Fourier *plan, double complex *x) {
  reverse_bits(x, plan->padded);
  for (uint32_t half = 1; half < plan->padded; half *= 2) {
    const uint32_t stride = plan->padded / (2 * half);
    for (double complex *even = x; even < x + plan->padded; even += 2 * half)
      for (uint32_t k = 0; k < half; k++) {
        const double complex odd = times(even[half + k], plan->turns[k * stride]);
        even[half + k] = even[k] - odd;
        even[k] += odd;
      }
  }
}

static void plan_chirp(Arena *arena, Fourier *plan) {
  plan->chirp = NEW(arena, double complex, plan->count);
  plan->filter = NEW(arena, double complex, plan->padded);
  plan->work = NEW(arena, double complex, plan->padded);
  for (uint64_t n = 0; n < plan->count; n++) {
    plan->chirp[n] = cexp(-PI * (double)(n * n % (2 * plan->count)) / plan->count * I);
    plan->filter[n] = conj(plan->chirp[n]) / plan->padded;
    if (n > 0) plan->filter[plan->padded - n] = plan->filter[n];
  }
  transform_padded(plan, plan->filter);
}

Fourier fourier_plan(Arena *arena, uint32_t count) {
  const bool is_power = (count & (count - 1)) == 0;
  Fourier plan = {.count = count, .padded = 1};
  while (plan.padded < (is_power ? count : 2 * count)) plan.padded *= 2;
  plan.turns = NEW(arena, double complex, plan.padded / 2);
  for (uint32_t k = 0; k < plan.padded / 2; k++)
    plan.turns[k] = cexp(-2 * PI * k / plan.padded * I);
  if (!is_power) plan_chirp(arena, &plan);
  return plan;
}

void fourier_transform(const Fourier *plan, double complex *x) {
  if (!plan->chirp) {
    transform_padded(plan, x);
    return;
  }
  double complex *work = plan->work;
  for (uint32_t n = 0; n < plan->padded; n++)
    work[n] = n < plan->count ? times(x[n], plan->chirp[n]) : 0;
  transform_padded(plan, work);
  // The inverse transform is the forward one between two conjugations.
  for (uint32_t n = 0; n < plan->padded; n++) work[n] = conj(times(work[n], plan->filter[n]));
  transform_padded(plan, work);
  for (uint32_t k = 0; k < plan->count; k++) x[k] = times(conj(work[k]), plan->chirp[k]);
}
