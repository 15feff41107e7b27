#include "cli/drawing/findings.h"

#include <string.h>

#include "cli/drawing/label.h"
#include "engine/base/path.h"

enum { LONGEST_NAME = 40 };

static double root_hz(const Findings *findings, const Root *root) {
  return carg(root->z) * findings->graph->rate / (2 * PI);
}

static const char *file_name(const Findings *findings, const char *path) {
  return label_clean(findings->arena, path_name(path), LONGEST_NAME);
}

static const char *node_title(const Findings *findings, const Node *node) {
  Arena *arena = findings->arena;
  const char *kind = label_clean(arena, node->maker ? node->maker : node->type->name, LONGEST_NAME);
  const char *title = arena_format(arena, "%s:%u: %s", file_name(findings, node->location.file),
                                   node->location.line, kind);
  if (!node->name || node->maker) return title;
  return arena_format(arena, "%s '%s'", title, label_clean(arena, node->name, LONGEST_NAME));
}

const char *findings_title(const Findings *findings) {
  return file_name(findings, findings->graph->path);
}

const char *findings_path(const Findings *findings) {
  return arena_format(findings->arena, "from input(%u) to output %u, at a rate of %.0f Hz",
                      findings->input, findings->output, findings->graph->rate);
}

static const char *pole_verdict(const Findings *findings) {
  Arena *arena = findings->arena;
  const Root *pole = &findings->roots.deciding;
  const double hz = root_hz(findings, pole), radius = cabs(pole->z);
  const char *hidden = pole->cancelled == pole->count ? ", though a zero cancels it" : "";
  switch (findings->roots.stability) {
    case STABLE:
      return arena_format(
          arena, "Stable: all poles are in the unit circle; the slowest falls 60 dB in %.3g s",
          -3 / log10(radius) / findings->graph->rate);
    case MARGINAL:
      return arena_format(arena, "Marginal: a pole lies on the unit circle at %.6g Hz%s", hz,
                          hidden);
    case UNCERTAIN:
      return arena_format(arena,
                          "Too close to call: rounding in the coefficients can move the "
                          "poles at %.6g Hz across the unit circle",
                          hz);
    default:
      if (root_is_on_circle(pole))
        return arena_format(arena, "Unstable: a repeated pole lies on the unit circle at %.6g Hz",
                            hz);
      return arena_format(arena,
                          "Unstable: a pole lies outside the unit circle at %.6g Hz, radius "
                          "%.9g%s",
                          hz, radius, hidden);
  }
}

const char *findings_verdict(const Findings *findings) {
  const PolesAndZeros *roots = &findings->roots;
  if (roots->deciding.count) return pole_verdict(findings);
  switch (roots->stability) {
    case UNKNOWN: return "Stability is not known: the loops are too large";
    case MARGINAL: return "Marginal: by Nyquist's criterion, a pole lies on the unit circle";
    case UNSTABLE:
      return arena_format(
          findings->arena, "Unstable: by Nyquist's criterion, %u %s outside the unit circle",
          roots->winding.outside, roots->winding.outside == 1 ? "pole lies" : "poles lie");
    default:
      return roots->winding.counted
                 ? "Stable: by Nyquist's criterion, all poles lie inside the unit circle"
                 : "Stable: nothing feeds back through a delay";
  }
}

bool findings_know_origin(const Findings *findings) {
  return findings->roots.poles.outcome == ROOTS_FOUND &&
         findings->roots.zeros.outcome == ROOTS_FOUND;
}

const char *findings_held(const Findings *findings, uint32_t index, uint32_t most) {
  static const char *const movers[] = {[MOVED_BY_CONTROL] = "a control",
                                       [MOVED_BY_SIGNAL] = "modulated",
                                       [MOVED_BY_INPUT] = "follows the input"};
  const HeldList *list = &findings->analysis.held;
  const Held *held = &list->items[index];
  Arena *arena = findings->arena;
  const char *unit = held->parameter->unit, *rest = "";
  if (index + 1 == most && list->count > most)
    rest = arena_format(arena, ", and %u more", list->count - most);
  return arena_format(arena, "Held at %s, %s = %.6g%s%s (%s)%s", node_title(findings, held->node),
                      label_clean(arena, held->parameter->name, LONGEST_NAME), held->value,
                      unit ? " " : "", label_clean(arena, unit ? unit : "", LONGEST_NAME),
                      movers[held->mover], rest);
}

static const char *why_missing(const Findings *findings, const Roots *roots) {
  const char *subject = roots == &findings->roots.zeros ? "Zeros"
                        : roots->list.count             ? "Some poles"
                                                        : "Poles";
  if (roots->outcome == ROOTS_FOUND) return NULL;
  if (roots->outcome == ROOTS_FAILED)
    return arena_format(findings->arena, "%s not found: the problem is too ill-conditioned",
                        subject);
  return arena_format(findings->arena, "%s not computed: order %u is past the limit of %d", subject,
                      roots->order, MOST_ORDER);
}

void findings_print_conditions(const Findings *findings, uint32_t most, FILE *stream) {
  const Analysis *analysis = &findings->analysis;
  for (uint32_t i = 0; i < analysis->held.count && i < most; i++)
    fprintf(stream, "%s\n", findings_held(findings, i, most));
  if (analysis->restless)
    fprintf(stream, "%s is in a loop that never comes to rest, and is taken at its first sample.\n",
            node_title(findings, analysis->restless));
  if (analysis->corner)
    fprintf(stream, "%s rests on a corner, so the response holds for one side of it only.\n",
            node_title(findings, analysis->corner));
}

// The q is that of the analog pole or zero which the bilinear transform maps there, as `svf` has
// it.
static void print_root(const Findings *findings, const Root *root, FILE *stream) {
  const double complex z = root->z;
  fprintf(stream, "  %13.*f", fabs(creal(z)) < 100 ? 9 : 0, creal(z));
  if (cimag(z) != 0)
    fprintf(stream, " +/- %11.*fj", cimag(z) < 10 ? 9 : 0, cimag(z));
  else
    fprintf(stream, "%17s", "");
  fprintf(stream, " %12.9g %10.6g", cabs(z), root_hz(findings, root));
  const bool rough = root->count == 1 && root->blur > 1e-6;
  const char *q = "";
  if (cimag(z) != 0) {
    const double complex s = (z - 1) / (z + 1);
    q = root_is_on_circle(root) ? "inf"
                                : arena_format(findings->arena, "%.4g", -cabs(s) / creal(s) / 2);
  }
  if (*q || root->count > 1 || root->cancelled || rough) fprintf(stream, " %8s", q);
  if (rough) fputs("  roughly", stream);
  if (root->count > 1) fprintf(stream, "  x%u", root->count);
  if (root->cancelled == root->count)
    fputs("  cancelled", stream);
  else if (root->cancelled)
    fprintf(stream, ", %u cancelled", root->cancelled);
  fputc('\n', stream);
}

static const char *range_text(Arena *arena, int digits, double low, double high) {
  const char *from = arena_format(arena, "%.*g", digits, low);
  const char *to = arena_format(arena, "%.*g", digits, high);
  return strcmp(from, to) ? arena_format(arena, "%s to %s", from, to) : from;
}

static void print_summary(const Findings *findings, const RootList *list, FILE *stream) {
  double least = INFINITY, most = 0, lowest = INFINITY, highest = 0;
  for (uint32_t i = 0; i < list->count; i++) {
    const double radius = cabs(list->items[i].z), hz = root_hz(findings, &list->items[i]);
    least = fmin(least, radius);
    most = fmax(most, radius);
    lowest = fmin(lowest, hz);
    highest = fmax(highest, hz);
  }
  fprintf(stream, "radius %s, at %s Hz (see --roots)\n",
          range_text(findings->arena, 6, least, most),
          range_text(findings->arena, 5, lowest, highest));
}

static void print_table(const Findings *findings, const char *title, const Roots *roots,
                        uint32_t most, FILE *stream) {
  const RootList *list = &roots->list;
  const char *missing = why_missing(findings, roots);
  uint32_t total = 0;
  for (uint32_t i = 0; i < list->count; i++)
    total += list->items[i].count * (cimag(list->items[i].z) != 0 ? 2 : 1);
  if (list->count > most) {
    fprintf(stream, "%s: %u, of ", title, total);
    print_summary(findings, list, stream);
  } else if (total) {
    fprintf(stream, "%-32s %12s %10s %8s\n", arena_format(findings->arena, "%s: %u", title, total),
            "radius", "Hz", "q");
    for (uint32_t i = 0; i < list->count; i++) print_root(findings, &list->items[i], stream);
  } else if (!missing) {
    fprintf(stream, "%s: none%s\n", title, findings_know_origin(findings) ? "" : " off the origin");
  }
  if (missing) fprintf(stream, "%s.\n", missing);
}

void findings_print_roots(const Findings *findings, uint32_t most, FILE *stream) {
  print_table(findings, "Poles", &findings->roots.poles, most, stream);
  print_table(findings, "Zeros", &findings->roots.zeros, most, stream);
  fprintf(stream, "%s.\n", findings_verdict(findings));
}
