#include "nodes/buffers/levels.h"

#include "nodes/buffers/fourier.h"

#define IMAGE_POWER 1e-8  // of the level's own
#define NEGLIGIBLE 1e-14  // of the cycle's power: less than a file's rounding

// Harmonic k of cycle c is the real part of amplitudes[c·(highest + 1) + k]·e^(2πi·k·phase).
typedef struct {
  double complex *amplitudes;
  double *powers;  // of each cycle
  uint32_t highest, cycles;
} Spectra;

typedef struct {
  uint32_t harmonics, size, start;
} Level;

static double squared(double x) { return x * x; }
static double power_of(double complex z) { return squared(creal(z)) + squared(cimag(z)); }

static const double complex *spectrum_of(const Spectra *spectra, uint32_t cycle) {
  return spectra->amplitudes + (size_t)cycle * (spectra->highest + 1);
}

static uint32_t harmonics_at(uint32_t level) {
  return level ? (uint32_t)exp2((level - 1.0) / LEVELS_AN_OCTAVE) : 0;
}

uint32_t levels_top(uint32_t cycle) {
  uint32_t level = 1;
  while (harmonics_at(level) < cycle / 2) level++;
  return level;
}

static Spectra analyse(Arena *scratch, const double *frames, uint32_t cycle, uint32_t cycles) {
  Spectra spectra = {.highest = cycle / 2, .cycles = cycles};
  spectra.amplitudes = NEW(scratch, double complex, (size_t)cycles *(spectra.highest + 1));
  spectra.powers = NEW(scratch, double, cycles);
  const Fourier plan = fourier_plan(scratch, cycle);
  double complex *work = NEW(scratch, double complex, cycle), *next = spectra.amplitudes;
  for (uint32_t c = 0; c < cycles; c++) {
    for (uint32_t n = 0; n < cycle; n++) work[n] = frames[(size_t)c * cycle + n];
    fourier_transform(&plan, work);
    for (uint32_t k = 0; k <= spectra.highest; k++, next++) {
      const bool has_mirror = k > 0 && 2 * k < cycle;
      *next = work[k] * ((has_mirror ? 2.0 : 1.0) / cycle);
      if (k > 0) spectra.powers[c] += power_of(*next);
    }
  }
  return spectra;
}

// The spline's response is sinc⁴, so the strongest image of harmonic k is (k/(size − k))⁴ of it,
// and all the others together have no more power than that one.
static bool is_clean(const Spectra *spectra, uint32_t harmonics, uint32_t size) {
  for (uint32_t c = 0; c < spectra->cycles; c++) {
    double wanted = 0, images = 0;
    for (uint32_t k = 1; k <= harmonics; k++) {
      const double power = power_of(spectrum_of(spectra, c)[k]);
      wanted += power;
      images += 2 * power * squared(squared(squared((double)k / (size - k))));
    }
    if (images > IMAGE_POWER * wanted + NEGLIGIBLE * spectra->powers[c]) return false;
  }
  return true;
}

// Where each level goes, and the count of all; or 0. The lowest levels are equal in runs, and
// share.
static uint32_t lay_out(const Spectra *spectra, Level *levels, uint32_t count) {
  size_t end = (size_t)count * LEVEL_FIELDS;
  for (uint32_t l = 0, size = 1; l < count; l++) {
    const uint32_t harmonics = (uint32_t)fmin(harmonics_at(l), spectra->highest);
    if (l > 0 && harmonics == levels[l - 1].harmonics) {
      levels[l] = levels[l - 1];
      continue;
    }
    while (size < 2 * harmonics || !is_clean(spectra, harmonics, size)) size *= 2;
    levels[l] = (Level){harmonics, size, (uint32_t)end};
    end += (size_t)spectra->cycles * (size + SPLINE_POINTS);
    if (end > MOST_LEVEL_NUMBERS) return 0;
  }
  return (uint32_t)end;
}

// Two cycles share a transform, as its real and imaginary parts.
static void synthesise(Arena *scratch, const Spectra *spectra, Level level, double *numbers) {
  const uint32_t size = level.size, stride = size + SPLINE_POINTS, mask = size - 1;
  const Fourier plan = fourier_plan(scratch, size);
  double complex *work = NEW(scratch, double complex, size);
  double *halves = NEW(scratch, double, level.harmonics + 1);  // with the droop taken out
  for (uint32_t k = 0; k <= level.harmonics; k++)
    halves[k] = k ? 0.5 * squared(squared(PI * k / size / sin(PI * k / size))) : 0.5;

  for (uint32_t c = 0; c < spectra->cycles; c += 2) {
    const bool is_pair = c + 1 < spectra->cycles;
    const double complex *a = spectrum_of(spectra, c), *b = spectrum_of(spectra, c + is_pair);
    memset(work, 0, size * sizeof *work);
    for (uint32_t k = 0; k <= level.harmonics; k++) {
      work[k] += halves[k] * (conj(a[k]) + conj(b[k]) * I);
      work[(size - k) & mask] += halves[k] * (a[k] + b[k] * I);
    }
    fourier_transform(&plan, work);
    double *first = numbers + level.start + (size_t)c * stride;
    for (uint32_t n = 0; n < stride; n++) {
      first[n] = creal(work[(n + mask) & mask]);
      if (is_pair) first[stride + n] = cimag(work[(n + mask) & mask]);
    }
  }
}

Table levels_build(Arena *arena, const double *frames, uint32_t cycle, uint32_t cycles) {
  // The top levels alone have several numbers for each frame.
  if ((size_t)cycle * cycles > MOST_LEVEL_NUMBERS / 4) return (Table){0};
  Arena scratch = {.escape = arena->escape};
  const Spectra spectra = analyse(&scratch, frames, cycle, cycles);
  const uint32_t count = levels_top(cycle) + 1;
  Level *levels = NEW(&scratch, Level, count);
  const uint32_t total = lay_out(&spectra, levels, count);
  double *numbers = NEW(arena, double, total);
  for (uint32_t l = 0; total && l < count; l++) {
    numbers[l * LEVEL_FIELDS + LEVEL_START] = levels[l].start;
    numbers[l * LEVEL_FIELDS + LEVEL_SIZE] = levels[l].size;
    if (l == 0 || levels[l].start != levels[l - 1].start)
      synthesise(&scratch, &spectra, levels[l], numbers);
  }
  arena_free(&scratch);
  return (Table){.numbers = numbers, .count = total};
}
