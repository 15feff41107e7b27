// Styles are attributes and not CSS, which some slide programs ignore. The colours stay apart for
// the colour-blind (Okabe and Ito's palette).
#include "cli/drawing/svg.h"

#include "cli/drawing/chart.h"
#include "cli/drawing/label.h"

#define INK "#1a1a1a"
#define GREY "#5c5c5c"
#define GRID "#c4c4c4"
#define FINE_GRID "#ebebeb"
#define BLUE "#0072b2"
#define RED "#d55e00"

typedef struct {
  double x, y, width, height;
} Box;

typedef struct {
  const Findings *findings;
  FILE *stream;
} Picture;

static void text(const Picture *picture, double x, double y, int size, const char *anchor,
                 const char *colour, const char *words) {
  fprintf(picture->stream, "<text x='%.1f' y='%.1f' font-size='%d' text-anchor='%s' fill='%s'>", x,
          y, size, anchor, colour);
  label_write_markup(words, picture->stream);
  fputs("</text>\n", picture->stream);
}

static void line(const Picture *picture, double x, double y, double dx, double dy,
                 const char *colour) {
  fprintf(picture->stream, "<path d='M%.1f %.1fl%.1f %.1f' stroke='%s'/>\n", x, y, dx, dy, colour);
}

static void rectangle(const Picture *picture, Box box, const char *attributes) {
  fprintf(picture->stream, "<rect x='%.1f' y='%.1f' width='%.1f' height='%.1f' %s/>\n", box.x,
          box.y, box.width, box.height, attributes);
}

// Opens a group that shows only within the box.
static void clip(const Picture *picture, Box box) {
  fprintf(picture->stream, "<clipPath id='clip-%.0f-%.0f'>", box.x, box.y);
  rectangle(picture, box, "");
  fprintf(picture->stream, "</clipPath>\n<g clip-path='url(#clip-%.0f-%.0f)'>\n", box.x, box.y);
}

static const char *with_minus_sign(const Picture *picture, const char *number) {
  return *number == '-' ? arena_format(picture->findings->arena, "−%s", number + 1) : number;
}

static void draw_grid(const Picture *picture, const Chart *chart, Box box) {
  const bool crowded = chart->across.count > 45;
  for (uint32_t i = 0; i < chart->across.count; i++) {
    const Tick *tick = &chart->across.items[i];
    const double x = box.x + tick->at * box.width;
    line(picture, x, box.y, 0, box.height, tick->strong ? GRID : FINE_GRID);
    if (*tick->label && (tick->strong || !crowded))
      text(picture, x, box.y + box.height + 21, 16, "middle", GREY, tick->label);
  }
  for (uint32_t i = 0; i < chart->up.count; i++) {
    const Tick *tick = &chart->up.items[i];
    const double y = box.y + (1 - tick->at) * box.height;
    line(picture, box.x, y, box.width, 0, tick->strong ? GREY : GRID);
    text(picture, box.x - 8, y + 5, 16, "end", GREY, with_minus_sign(picture, tick->label));
  }
  rectangle(picture, box, "stroke='" GREY "'");
}

static void draw_chart(const Picture *picture, const Chart *chart, Box box, const char *title) {
  draw_grid(picture, chart, box);
  fprintf(picture->stream, "<g transform='translate(%.0f %.0f) rotate(-90)'>", box.x - 62,
          box.y + box.height / 2);
  text(picture, 0, 0, 18, "middle", INK, title);
  fputs("</g>\n", picture->stream);
  clip(picture, (Box){box.x, box.y - 2, box.width, box.height + 4});
  fputs("<path stroke='" BLUE "' stroke-width='2.5' stroke-linejoin='round' d='", picture->stream);
  for (uint32_t i = 0; i < chart->curve.count; i++) {
    const Point *point = &chart->curve.items[i];
    fprintf(picture->stream, "%s%c%.1f %.1f", i % 8 ? "" : "\n", point->joined ? 'L' : 'M',
            box.x + point->x * box.width, box.y + (1 - point->y) * box.height);
  }
  fputs("'/>\n</g>\n", picture->stream);
}

// A square window on the z-plane.
typedef struct {
  Box box;
  double centre;  // on the real axis
  double reach;   // from there to an edge
} View;

static double view_scale(const View *view) { return view->box.width / 2 / view->reach; }

// The point's x and y in the picture, as one complex number.
static double complex locate(const View *view, double complex z) {
  const Box *box = &view->box;
  return box->x + box->width / 2 + I * (box->y + box->height / 2) +
         conj(z - view->centre) * view_scale(view);
}

static bool in_view(const View *view, double complex z) {
  return fabs(creal(z) - view->centre) < view->reach && fabs(cimag(z)) < view->reach;
}

static void draw_mark(const Picture *picture, double complex at, bool pole, bool faded,
                      double size) {
  if (pole)
    fprintf(picture->stream, "<path d='M%.1f %.1fl%g %gm0 %gl%g %g' stroke='" RED "'",
            creal(at) - size, cimag(at) - size, 2 * size, 2 * size, -2 * size, -2 * size, 2 * size);
  else
    fprintf(picture->stream, "<circle cx='%.1f' cy='%.1f' r='%g' stroke='" BLUE "'", creal(at),
            cimag(at), 1.25 * size);
  fprintf(picture->stream, " stroke-width='%g'%s/>\n", size / 2.5, faded ? " opacity='0.35'" : "");
}

static void draw_roots(const Picture *picture, const View *view, const RootList *roots, bool pole) {
  const double size = roots->count > 40 ? 2.5 : 6;
  for (uint32_t i = 0; i < roots->count; i++) {
    const Root *root = &roots->items[i];
    const bool faded = root->cancelled == root->count;
    for (int half = cimag(root->z) != 0; half >= 0 && in_view(view, root->z); half--) {
      const double complex at = locate(view, half ? conj(root->z) : root->z);
      draw_mark(picture, at, pole, faded, size);
      if (root->count > 1)
        text(picture, creal(at) + 9, cimag(at) + (pole ? 21 : -9), 16, "start", pole ? RED : BLUE,
             arena_format(picture->findings->arena, "%u", root->count));
    }
  }
}

// The unit circle is a polygon, since a close view would need a radius that renderers choke on.
static void draw_plane(const Picture *picture, const View *view) {
  enum { SIDES = 120 };
  const Box box = view->box;
  const double complex origin = locate(view, 0);
  const double arc = view->reach < 0.5 ? 3 * view->reach : PI;
  clip(picture, box);
  fputs("<path fill='#f3f7fa' stroke='" GREY "' stroke-width='1.5' d='", picture->stream);
  for (int i = 0; i <= SIDES; i++) {
    const double complex at = locate(view, cexp(I * arc * (2.0 * i / SIDES - 1)));
    fprintf(picture->stream, "%s%c%.1f %.1f", i % 8 ? "" : "\n", i ? 'L' : 'M', creal(at),
            cimag(at));
  }
  if (arc < PI) fprintf(picture->stream, "H%.0fV%.0f", box.x - 9, box.y + 2 * box.height);
  fputs("z'/>\n", picture->stream);
  line(picture, box.x, cimag(origin), box.width, 0, GRID);
  if (in_view(view, 0)) line(picture, creal(origin), box.y, 0, box.height, GRID);
  draw_roots(picture, view, &picture->findings->roots.zeros.list, false);
  draw_roots(picture, view, &picture->findings->roots.poles.list, true);
  fputs("</g>\n", picture->stream);
  rectangle(picture, box, "stroke='" GREY "'");
}

static void label_plane(const Picture *picture, const View *view) {
  Arena *arena = picture->findings->arena;
  const Box box = view->box;
  static const char *const real[] = {"−1", "0", "1"}, *const imaginary[] = {"−j", "0", "j"};
  for (int i = 0; i < 3; i++) {
    const double complex at = locate(view, (i - 1.0) * (1 + I));
    text(picture, creal(at), box.y + box.height + 21, 16, "middle", GREY, real[i]);
    text(picture, box.x - 8, cimag(at) + 5, 16, "end", GREY, imaginary[i]);
  }
  for (int eighth = 1; eighth < 4; eighth++) {
    const double complex way = cexp(I * PI * eighth / 4), at = locate(view, way);
    const double complex out = conj(way) * 6, label = at + 2 * out;
    line(picture, creal(at), cimag(at), creal(out), cimag(out), GREY);
    text(picture, creal(label), cimag(label), 14,
         (const char *[]){"start", "middle", "end"}[eighth - 1], GREY,
         arena_format(arena, "%.4g kHz", picture->findings->graph->rate * eighth / 8000));
  }
  text(picture, box.x + 10, box.y + 24, 18, "start", INK, "z-plane");
}

// The greatest distance from `centre` of the roots that are within `limit` of it.
static double spread(const PolesAndZeros *roots, double centre, double limit) {
  double furthest = 0;
  for (int kind = 0; kind < 2; kind++) {
    const RootList *list = kind ? &roots->poles.list : &roots->zeros.list;
    for (uint32_t i = 0; i < list->count; i++)
      if (cabs(list->items[i].z - centre) < limit)
        furthest = fmax(furthest, cabs(list->items[i].z - centre));
  }
  return furthest;
}

// Audio filters crowd their roots around z = 1, so that corner gets a view of its own.
static void draw_close_view(const Picture *picture, const View *whole, Box box) {
  const double furthest = spread(&picture->findings->roots, 1, 0.2);
  if (furthest == 0) return;
  const View view = {box, 1 - 0.3 * furthest, 1.25 * furthest};
  const double complex corner = locate(whole, view.centre + view.reach * (I - 1));
  const double side = 2 * view.reach * view_scale(whole);
  rectangle(picture, (Box){creal(corner), cimag(corner), side, side},
            "stroke='" GREY "' stroke-dasharray='3 3'");
  draw_plane(picture, &view);
  text(picture, box.x + box.width / 2, box.y + box.height + 19, 14, "middle", GREY,
       arena_format(picture->findings->arena, "near z = 1, %.2g wide", 2 * view.reach));
}

static void draw_legend(const Picture *picture, const View *view, double x, double y) {
  const PolesAndZeros *roots = &picture->findings->roots;
  uint32_t cancelled = 0, repeated = 0;
  for (int pole = 1; pole >= 0; pole--) {
    const Roots *kind = pole ? &roots->poles : &roots->zeros;
    uint32_t total = 0, beyond = 0;
    for (uint32_t i = 0; i < kind->list.count; i++) {
      const Root *root = &kind->list.items[i];
      const uint32_t count = root->count * (cimag(root->z) != 0 ? 2 : 1);
      total += count;
      beyond += in_view(view, root->z) ? 0 : count;
      cancelled += root->cancelled == root->count;
      repeated += root->count > 1;
    }
    Arena *arena = picture->findings->arena;
    const char *name = pole ? "pole" : "zero";
    const char *words = arena_format(arena, "%u %s%s", total, name, total == 1 ? "" : "s");
    if (beyond) words = arena_format(arena, "%s, %u out of view", words, beyond);
    if (!total && !findings_know_origin(picture->findings))
      words = arena_format(arena, "no %ss off the origin", name);
    if (kind->outcome != ROOTS_FOUND)
      words = arena_format(arena, total ? "not all %ss computed" : "%ss not computed", name);
    draw_mark(picture, x + 8 + I * (y - 6), pole, false, 6);
    text(picture, x + 26, y, 16, "start", INK, words);
    y += 27;
  }
  if (repeated) text(picture, x, y, 14, "start", GREY, "numbers: repeated roots");
  if (cancelled) text(picture, x, y + (repeated ? 21 : 0), 14, "start", GREY, "faint: cancelled");
}

static void draw_captions(const Picture *picture) {
  enum { HELD_LINES = 2 };
  const Findings *findings = picture->findings;
  const HeldList *held = &findings->analysis.held;
  fputs("<g font-weight='bold'>", picture->stream);
  text(picture, 24, 43, 26, "start", INK, findings_title(findings));
  fputs("</g>\n", picture->stream);
  text(picture, 1256, 43, 16, "end", GREY,
       arena_format(findings->arena, "small-signal response %s", findings_path(findings)));
  text(picture, 24, held->count ? 664 : 690, 17, "start",
       findings->roots.stability == STABLE ? INK : RED, findings_verdict(findings));
  for (uint32_t i = 0; i < held->count && i < HELD_LINES; i++)
    text(picture, 24, 687 + 19 * i, 14, "start", GREY, findings_held(findings, i, HELD_LINES));
}

void svg_draw(const Findings *findings, FILE *stream) {
  const Picture picture = {findings, stream};
  fputs(
      "<?xml version='1.0' encoding='UTF-8'?>\n"
      "<svg xmlns='http://www.w3.org/2000/svg' width='1280' height='720' viewBox='0 0 1280 720' "
      "fill='none' font-family='Helvetica, Arial, sans-serif'>\n<title>Response of ",
      stream);
  label_write_markup(findings_title(findings), stream);
  fputs("</title>\n", stream);
  rectangle(&picture, (Box){0, 0, 1280, 720}, "fill='white'");

  const Chart amplitude =
      chart_amplitude(findings->arena, &findings->sweep, findings->depth, 700, 9);
  const Chart phase = chart_phase(findings->arena, &findings->sweep, 700, 6);
  draw_chart(&picture, &amplitude, (Box){100, 70, 700, 300}, "Amplitude (dB)");
  draw_chart(&picture, &phase, (Box){100, 410, 700, 175}, "Phase (degrees)");
  text(&picture, 450, 632, 18, "middle", INK, "Frequency (Hz)");

  const View plane = {{866, 70, 390, 390}, 0, fmax(1.25, 1.1 * spread(&findings->roots, 0, 3))};
  draw_plane(&picture, &plane);
  label_plane(&picture, &plane);
  draw_close_view(&picture, &plane, (Box){1106, 495, 150, 150});
  draw_legend(&picture, &plane, 866, 515);
  draw_captions(&picture);
  fputs("</svg>\n", stream);
}
