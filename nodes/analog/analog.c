// Any analog filter from its transfer function. It is factored into sections, and each is an `rc`
// or an `svf` tuned to its poles, whose modes are mixed to make its zeros.
#include "nodes/analog/parts.h"
#include "nodes/polynomial/factors.h"

// The coefficient of s^power.
static double coefficient(Factor factor, uint32_t power) {
  return power > factor.degree ? 0 : factor_coefficient(factor, factor.degree - power);
}

// Each section is scaled to a peak gain near 1, and what was taken out goes into `gain`.
static Term first_order(Expansion *node, Term x, Term g, Section section, double *gain) {
  const double omega = coefficient(section.poles, 0);
  const double low = coefficient(section.zeros, 0) / omega, high = coefficient(section.zeros, 1);
  const double peak = fmax(fabs(low), high);
  *gain *= peak;
  const Term lp = one_pole(node, x, mul(g, absolute(data(node, omega))));
  const Term lows = mul(data(node, low / peak), lp);
  return section.zeros.degree ? add(lows, mul(data(node, high / peak), sub(x, lp))) : lows;
}

static Term second_order(Expansion *node, Term x, Term g, Section section, double *gain) {
  const double omega = sqrt(coefficient(section.poles, 0));
  const double R = coefficient(section.poles, 1) / (2 * omega);
  double weights[3];
  for (uint32_t k = 0; k < 3; k++) weights[k] = coefficient(section.zeros, k) / pow(omega, 2 - k);
  const double peak = fmax(fmax(fabs(weights[0]), fabs(weights[1]) / (2 * R)), weights[2]);
  *gain *= peak;
  const Term tuned = mul(g, absolute(data(node, omega)));
  const Modes modes = two_pole(node, x, tuned, absolute(data(node, R)));
  const Term by_power[] = {modes.lp, modes.bp, modes.hp};
  Term y = literal(0);
  for (uint32_t k = 0; k < 3; k++)
    if (k <= section.zeros.degree) y = add(y, mul(data(node, weights[k] / peak), by_power[k]));
  return y;
}

static bool is_proper(Expansion *node, Polynomial num, Polynomial den) {
  if (den.coefficients[0] == 0)
    node_error(node, "den is all zeros");
  else if (num.degree > den.degree)
    node_error(node, "H(s) is improper: num is of order %u, above den's %u", num.degree,
               den.degree);
  else
    return true;
  return false;
}

static bool is_stable(Expansion *node, const Roots *poles) {
  for (uint32_t i = 0; i < poles->count; i++) {
    const double complex pole = poles->items[i];
    const bool on_axis = fabs(creal(pole)) <= 1e-14 * cabs(pole);
    if (creal(pole) < 0 && !on_axis) continue;
    node_error(node, "H(s) is unstable: its pole at s = %g%+gj is not left of the imaginary axis",
               on_axis ? 0 : creal(pole), fabs(cimag(pole)));
    return false;
  }
  return true;
}

static void cancel_common_powers(Polynomial *num, Polynomial *den) {
  while (num->degree && num->coefficients[num->degree] == 0 &&
         den->coefficients[den->degree] == 0) {
    num->degree--;
    den->degree--;
  }
}

static void emit_analog(Expansion *node) {
  Polynomial num, den;
  if (!polynomial_of(node, "num", &num) || !polynomial_of(node, "den", &den)) return;
  if (!is_proper(node, num, den)) return;
  cancel_common_powers(&num, &den);
  Roots zeros, poles;
  if (!roots_of(node, "den", den, &poles) || !roots_of(node, "num", num, &zeros)) return;
  if (!is_stable(node, &poles)) return;

  Sections sections;
  sections_of(&zeros, &poles, &sections);
  const Term g = prewarped_gain(node, signal_of(node, "cutoff"));
  Term x = signal_of(node, "x");
  double gain = num.coefficients[0] / den.coefficients[0];
  for (uint32_t i = 0; i < sections.count; i++) {
    const Section section = sections.items[i];
    x = (section.poles.degree == 1 ? first_order : second_order)(node, x, g, section, &gain);
  }
  output(node, NULL, mul(data(node, gain), x));
}

const NodeType analog_node = {
    .name = "analog",
    .category = ANALOG_FILTERS,
    .summary = "Any stable analog filter, from its transfer function.",
    .help =
        "H(s) = num(s)/den(s), designed for a cutoff of 1 rad/s, as a cascade of `svf` and `rc` "
        "sections. The order of `den` is at most 64, and that of `num` no higher.",
    .example =
        "-- A third-order Bessel low-pass.\n"
        "return 0.3 * analog(saw(110), 600 + 400 * sine(0.5), { 15 }, { 1, 6, 15, 15 })",
    PARAMETERS(SIGNAL_INPUT, FREQUENCY("cutoff", "where s = j"),
               {.name = "num",
                .takes = TAKES_NUMBERS,
                .reshapes = true,
                .help = "the numerator, highest power first"},
               {.name = "den",
                .takes = TAKES_NUMBERS,
                .reshapes = true,
                .help = "the denominator, highest power first"}),
    .emit = emit_analog,
};
