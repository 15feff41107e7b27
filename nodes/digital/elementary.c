// The elementary sections, whose arguments are the coefficients of their difference equations.
#include "nodes/digital/direct.h"

#define B0 \
  { .name = "b0", .help = "the gain of the input" }
#define B1 \
  { .name = "b1", .help = "the gain of the input a sample ago" }
#define B2 \
  { .name = "b2", .help = "the gain of the input two samples ago" }
#define A1 \
  { .name = "a1", .help = "minus the gain of the output a sample ago" }
#define A2 \
  { .name = "a2", .help = "minus the gain of the output two samples ago" }

static void emit_section(Expansion *node, uint32_t zeros, uint32_t poles, DirectForm form) {
  static const char *const b_names[] = {"b0", "b1", "b2"}, *const a_names[] = {NULL, "a1", "a2"};
  const Term x = signal_of(node, "x");
  Term b[3], a[3] = {literal(1)};
  for (uint32_t k = 0; k <= zeros; k++) b[k] = signal_of(node, b_names[k]);
  for (uint32_t k = 1; k <= poles; k++) a[k] = signal_of(node, a_names[k]);
  output(node, NULL,
         direct_form(node, form, x, (Coefficients){b, zeros}, (Coefficients){a, poles}));
}

static void emit_onezero(Expansion *node) { emit_section(node, 1, 0, DF1); }
static void emit_onepole(Expansion *node) { emit_section(node, 0, 1, DF1); }
static void emit_twozero(Expansion *node) { emit_section(node, 2, 0, DF1); }
static void emit_twopole(Expansion *node) { emit_section(node, 0, 2, DF1); }
static void emit_biquad(Expansion *node) {
  emit_section(node, 2, 2, (DirectForm)choice_of(node, "form"));
}

const NodeType onezero_node = {
    .name = "onezero",
    .category = DIGITAL_SECTIONS,
    .summary = "One zero, at −b1/b0.",
    .help = "y = b0·x + b1·x[n−1].",
    .example = "return onezero(noise(), 0.1, 0.1 * sine(0.5))",
    PARAMETERS(SIGNAL_INPUT, B0, B1),
    .emit = emit_onezero,
};

const NodeType onepole_node = {
    .name = "onepole",
    .category = DIGITAL_SECTIONS,
    .summary = "One pole, at −a1.",
    .help = "y = b0·x − a1·y[n−1]. It is stable while |a1| < 1.",
    .example = "return onepole(noise(), 0.03, -0.97)",
    PARAMETERS(SIGNAL_INPUT, B0, A1),
    .emit = emit_onepole,
};

const NodeType twozero_node = {
    .name = "twozero",
    .category = DIGITAL_SECTIONS,
    .summary = "Two zeros.",
    .help = "y = b0·x + b1·x[n−1] + b2·x[n−2].",
    .example = "return twozero(noise(), 0.1, 0.2 * sine(0.5), 0.1)",
    PARAMETERS(SIGNAL_INPUT, B0, B1, B2),
    .emit = emit_twozero,
};

const NodeType twopole_node = {
    .name = "twopole",
    .category = DIGITAL_SECTIONS,
    .summary = "Two poles.",
    .help = "y = b0·x − a1·y[n−1] − a2·y[n−2]. It is stable while |a1| − 1 < a2 < 1.",
    .example = "return twopole(metro(2), 0.03, -1.99, 0.9995)",
    PARAMETERS(SIGNAL_INPUT, B0, A1, A2),
    .emit = emit_twopole,
};

const NodeType biquad_node = {
    .name = "biquad",
    .category = DIGITAL_SECTIONS,
    .summary = "Two poles and two zeros.",
    .help =
        "H = (b0 + b1·z⁻¹ + b2·z⁻²)/(1 + a1·z⁻¹ + a2·z⁻²). The forms agree while the coefficients "
        "are still. When they move fast any form may jump or blow up, which `svf` never does.",
    .example = "return biquad(noise(), 0.02, 0, -0.02, -1.97, 0.99)",
    PARAMETERS(SIGNAL_INPUT, B0, B1, B2, A1, A2,
               {.name = "form",
                CHOICES(DIRECT_FORM_NAMES),
                .presence = OPTION,
                .reshapes = true,
                .help = "direct form I or II, or its transpose"}),
    .emit = emit_biquad,
};

enum { COLUMNS = 6 };

static const char *fault_in(const double row[COLUMNS]) {
  for (int i = 0; i < COLUMNS; i++)
    if (!isfinite(row[i])) return "holds a number that is not finite";
  return row[3] == 0 ? "has 0 for a0, its fourth number" : NULL;
}

static void emit_sos(Expansion *node) {
  const Argument *rows = argument_of(node, "rows");
  Term x = signal_of(node, "x");
  for (uint32_t first = 0; first < rows->count; first += COLUMNS) {
    const double *row = rows->numbers + first;
    if (fault_in(row)) {
      node_error(node, "row %u %s", first / COLUMNS + 1, fault_in(row));
      return;
    }
    const Coefficients b = coefficients_from(node, row, 2, row[3]);
    const Coefficients a = coefficients_from(node, row + 3, 2, row[3]);
    x = direct_form(node, TDF2, x, b, a);
  }
  output(node, NULL, x);
}

const NodeType sos_node = {
    .name = "sos",
    .category = DIGITAL_SECTIONS,
    .summary = "A cascade of biquads, as SciPy and MATLAB design them.",
    .help = "H is the product over the rows of (b0 + b1·z⁻¹ + b2·z⁻²)/(a0 + a1·z⁻¹ + a2·z⁻²).",
    .example =
        "return sos(0.2 * noise(), {\n"
        "  { 0.04, 0, -0.04, 1, -1.95, 0.98 },\n"
        "  { 0.04, 0, -0.04, 1, -1.96, 0.98 },\n"
        "})",
    PARAMETERS(SIGNAL_INPUT, {.name = "rows",
                              .takes = TAKES_ROWS,
                              .columns = COLUMNS,
                              .reshapes = true,
                              .help = "a list of { b0, b1, b2, a0, a1, a2 }"}),
    .emit = emit_sos,
};
