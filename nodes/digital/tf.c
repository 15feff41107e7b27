// Any digital filter from its transfer function. Coefficients in rising powers of z⁻¹ are also a
// polynomial in falling powers of z, whose roots are the filter's zeros or poles.
#include "nodes/digital/direct.h"
#include "nodes/digital/parallel.h"
#include "nodes/polynomial/factors.h"

enum { SERIES, PARALLEL, FIRST_DIRECT_FORM };

static Term delayed(Expansion *node, Term x, uint32_t samples) {
  if (samples > MOST_DEGREE) return tap(delay_line(node, x, samples), data(node, samples));
  while (samples-- > 0) x = previous(node, x);
  return x;
}

static Term direct(Expansion *node, DirectForm form, Term x, Polynomial b, Polynomial a) {
  const double a0 = a.coefficients[0];
  const Coefficients above = coefficients_from(node, b.coefficients, b.degree, a0);
  const Coefficients below = coefficients_from(node, a.coefficients, a.degree, a0);
  return direct_form(node, form, x, above, below);
}

static Term series(Expansion *node, Term x, const Roots *zeros, const Roots *poles) {
  Sections sections;
  sections_of(zeros, poles, &sections);
  for (uint32_t i = 0; i < sections.count; i++) {
    const Section section = sections.items[i];
    Term b[3] = {literal(1)}, a[3] = {literal(1)};
    for (uint32_t k = 1; k < 3; k++) {
      b[k] = data(node, factor_coefficient(section.zeros, k));
      a[k] = data(node, factor_coefficient(section.poles, k));
    }
    x = direct_form(node, TDF2, x, (Coefficients){b, section.zeros.degree},
                    (Coefficients){a, section.poles.degree});
  }
  return x;
}

// The start of the impulse response, which the poles do not explain, as a filter of its own.
static Term head(Expansion *node, Term x, Polynomial b, Polynomial a, uint32_t order) {
  const double one = 1;
  double h[MOST_DEGREE + 1];
  for (uint32_t n = 0; n <= order; n++) {
    h[n] = b.coefficients[n];
    for (uint32_t k = 1; k <= n && k <= a.degree; k++) h[n] -= a.coefficients[k] * h[n - k];
    h[n] /= a.coefficients[0];
  }
  return direct(node, DF2, x, (Polynomial){h, order}, (Polynomial){&one, 0});
}

// The fractions start where the head ends. If they overlapped it, as is more usual, a pole near 0
// would give both huge terms that cancel.
static Term parallel(Expansion *node, Term x, Polynomial b, Polynomial a, Roots *zeros,
                     const Roots *poles) {
  const uint32_t excess = b.degree > a.degree ? b.degree - a.degree : 0;
  while (zeros->count < poles->count) zeros->items[zeros->count++] = 0;
  const double gain = b.coefficients[0] / a.coefficients[0];
  const Term start = head(node, x, b, a, excess);
  return add(start, partial_fractions(node, delayed(node, x, excess), gain, zeros, poles));
}

// Σ pₖ·x[n−k] from k = 1, as one operation however long it is.
static Term long_sum(Expansion *node, Term x, Polynomial p) {
  const Term line = delay_line(node, x, p.degree);
  return convolve(line, table(node, p.coefficients + 1, p.degree));
}

// Applies a polynomial that is too long to factor or to write out, and leaves 1 in its place.
static Term apply_long(Expansion *node, Term x, Polynomial *b, Polynomial *a) {
  static const double one = 1;
  if (b->degree > MOST_DEGREE) {
    const Term past = long_sum(node, x, *b);
    x = add(mul(data(node, b->coefficients[0]), x), past);
    *b = (Polynomial){&one, 0};
  }
  if (a->degree > MOST_DEGREE) {
    const Term y = unknown(node), past = long_sum(node, y, *a);
    define(y, mul(sub(x, past), data(node, 1 / a->coefficients[0])));
    x = y;
    *a = (Polynomial){&one, 0};
  }
  return x;
}

// B/A is then z^−delay times a ratio with no zeros at either end. False after reporting an error.
static bool read_ratio(Expansion *node, Polynomial *b, Polynomial *a, uint32_t *delay) {
  if (!polynomial_of(node, "b", b) || !polynomial_of(node, "a", a)) return false;
  if (a->coefficients[0] == 0) {
    node_error(node, "a is all zeros");
    return false;
  }
  const uint32_t late = argument_of(node, "b")->count - 1 - b->degree;
  const uint32_t early = argument_of(node, "a")->count - 1 - a->degree;
  if (early > late) {
    node_error(node, "H(z) is not causal: a starts with more zeros than b");
    return false;
  }
  *delay = late - early;
  while (b->degree && b->coefficients[b->degree] == 0) b->degree--;
  while (a->degree && a->coefficients[a->degree] == 0) a->degree--;
  return true;
}

static void emit_tf(Expansion *node) {
  Polynomial b, a;
  uint32_t delay;
  if (!read_ratio(node, &b, &a, &delay)) return;
  const Term x = apply_long(node, delayed(node, signal_of(node, "x"), delay), &b, &a);
  const uint32_t form = choice_of(node, "form");
  if (form >= FIRST_DIRECT_FORM || a.degree == 0) {
    const uint32_t which = form >= FIRST_DIRECT_FORM ? form - FIRST_DIRECT_FORM : DF2;
    output(node, NULL, direct(node, (DirectForm)which, x, b, a));
    return;
  }
  Roots zeros, poles;
  if (!roots_of(node, "b", b, &zeros) || !roots_of(node, "a", a, &poles)) return;
  if (form == PARALLEL) {
    output(node, NULL, parallel(node, x, b, a, &zeros, &poles));
  } else {
    const Term gain = data(node, b.coefficients[0] / a.coefficients[0]);
    output(node, NULL, series(node, mul(gain, x), &zeros, &poles));
  }
}

const NodeType tf_node = {
    .name = "tf",
    .category = DIGITAL_SECTIONS,
    .summary = "Any digital filter, from its transfer function.",
    .help =
        "H = (b0 + b1·z⁻¹ + …)/(a0 + a1·z⁻¹ + …). `series` factors it into biquads and `parallel` "
        "splits it into partial fractions; both keep their accuracy where the direct forms lose "
        "it. A filter with no poles is not factored, and a polynomial of an order above 64 runs "
        "as a convolution in any form. At a high order the coefficients themselves may be too "
        "coarse to describe a narrow filter: use `sos` then.",
    .example =
        "return tf(0.3 * saw(110), { 0.001, 0.003, 0.003, 0.001 }, { 1, -2.7, 2.51, -0.802 })",
    PARAMETERS(SIGNAL_INPUT,
               {.name = "b",
                .takes = TAKES_NUMBERS,
                .reshapes = true,
                .help = "the numerator, in rising powers of z⁻¹"},
               {.name = "a",
                .takes = TAKES_NUMBERS,
                .reshapes = true,
                .help = "the denominator, likewise"},
               {.name = "form",
                CHOICES("series", "parallel", DIRECT_FORM_NAMES),
                .presence = OPTION,
                .reshapes = true,
                .help = "the structure"}),
    .emit = emit_tf,
};
