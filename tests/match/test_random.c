// Seeded random patches and edits.
#include "engine/base/hash.h"
#include "tests/match/sketch.h"

enum { SEEDS = 2000, MOST_VOICES = 12, MOST_TANGLED = 40 };

static uint32_t pick(uint64_t *random, uint32_t count) {
  *random = hash_mix(*random, 0);
  return (uint32_t)(*random % count);
}

static void shuffle(uint64_t *random, uint32_t *order, uint32_t count) {
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t k = pick(random, i + 1);
    order[i] = k == i ? i : order[k];
    order[k] = i;
  }
}

static const Kind effects[] = {FILTER, ECHO, SHAPER, GAIN, ENVELOPE};

// What is chosen from `patch` is the same in both versions; `version` makes the edits.
typedef struct {
  Sketch sketch;
  uint64_t patch, version;
  Source lfo;
} Drawing;

static bool sometimes(Drawing *d) { return pick(&d->version, 6) == 0; }

// Many nodes share a number, until an edit gives one a number of its own.
static Source setting(Drawing *d, uint64_t *random) {
  const uint32_t usual = pick(random, 3);
  if (sometimes(d)) return number(1000 + pick(&d->version, 1 << 30));
  return usual ? number(usual) : d->lfo;
}

// An oscillator with a pitch of its own, some effects that come and go, and perhaps a loop.
static Source draw_voice(Drawing *d, uint32_t index) {
  Sketch *s = &d->sketch;
  uint64_t random = hash_mix(d->patch, index);
  const uint32_t tag = 20 * (index + 1);
  const Source breath = put(s, tag, NOISE, number(0), number(0));
  Source x = put(s, tag + 1, OSC, number(100 + index), number(0));
  const Source back = pick(&random, 2) ? put(s, tag + 2, WIRE, number(0), number(0)) : number(0);
  x = put_mix(s, tag + 3, (Source[]){x, breath, back}, 3);
  uint32_t order[COUNT_OF(effects)];
  shuffle(&random, order, COUNT_OF(effects));
  for (uint32_t i = 0; i < COUNT_OF(effects); i++) {
    const Source second = setting(d, &random);
    if (!sometimes(d)) x = put(s, tag + 4 + i, effects[order[i]], x, second);
  }
  if (back.node != NONE) node_at(s, back)->arguments[0].source = x;
  return x;
}

// A setting that only one node had, and only one has now, would rightly pass for a node that moved.
static void draw_bystanders(Drawing *d) {
  const Source x = put(&d->sketch, 3, OSC, number(50), number(0));
  for (uint32_t i = 0; i < 3 * COUNT_OF(effects); i++)
    put(&d->sketch, 4 + i, effects[i / 3], x, i % 3 ? number(i % 3) : x);
}

static Sketch draw_voices(uint64_t patch, uint64_t version) {
  Drawing d = {sketch_create(), patch, hash_mix(patch, version), {0}};
  d.lfo = put(&d.sketch, 1, OSC, number(sometimes(&d) ? 0.2 : 0.1), number(0));
  uint32_t order[MOST_VOICES], count = 0;
  Source voices[MOST_VOICES];
  shuffle(&d.version, order, MOST_VOICES);
  for (uint32_t i = 0; i < MOST_VOICES; i++)
    if (!sometimes(&d)) voices[count++] = draw_voice(&d, order[i]);
  const bool listed = pick(&d.version, 2);
  Source sum = listed ? put_mix(&d.sketch, UNTAGGED, voices, count) : number(0);
  for (uint32_t i = 0; !listed && i < count; i++)
    sum = put(&d.sketch, UNTAGGED, ADD, sum, voices[i]);
  put_output(&d.sketch, put(&d.sketch, 2, FILTER, sum, number(5000)));
  for (uint32_t i = 0; i < count; i++)
    if (sometimes(&d)) put_output(&d.sketch, voices[i]);
  draw_bystanders(&d);
  return d.sketch;
}

static void voices_outlive_many_edits_at_once(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < SEEDS; seed++) {
    Sketch before = draw_voices(seed, 0), after = draw_voices(seed, 1);
    assert_int_equal(count_lost(&before, &after), 0);
  }
}

// Any node may read any other, and few kinds and numbers make many twins. Each version makes the
// nodes in another order, and gives `edits` of them other arguments.
static Sketch draw_tangle(uint64_t patch, uint64_t version, uint32_t edits) {
  Sketch s = sketch_create();
  const uint32_t count = 1 + pick(&patch, MOST_TANGLED);
  version = hash_mix(patch, version);
  uint32_t order[MOST_TANGLED] = {0}, place[MOST_TANGLED] = {0};
  shuffle(&version, order, count);
  for (uint32_t i = 0; i < count; i++) place[order[i]] = i;
  for (uint32_t i = 0; i < count; i++) {
    uint64_t random = hash_mix(i < edits ? version : patch, order[i]);
    const Source next = order[i] + 1 < count ? (Source){.node = place[order[i] + 1]} : number(0);
    const Source other = {.node = place[pick(&random, count)]};
    const Source second = pick(&random, 2) ? other : number(0);
    const Source made = put(&s, 1 + order[i], (Kind)pick(&random, 3), next, second);
    if (edits) node_at(&s, made)->name = (const char *[]){NULL, "a", "b"}[pick(&random, 3)];
  }
  put_output(&s, (Source){.node = place[0]});
  return s;
}

static void the_order_of_making_does_not_matter(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < SEEDS; seed++) {
    Sketch before = draw_tangle(seed, 0, 0), after = draw_tangle(seed, 1, 0);
    assert_int_equal(count_lost(&before, &after), 0);
  }
}

static void any_edit_gives_a_sound_match(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < SEEDS; seed++) {
    Sketch before = draw_tangle(seed, 0, 1), after = draw_tangle(seed + seed % 2, 1, 5);
    checked_match(&before, &after);
    graph_destroy(before.graph);
    graph_destroy(after.graph);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(voices_outlive_many_edits_at_once),
      cmocka_unit_test(the_order_of_making_does_not_matter),
      cmocka_unit_test(any_edit_gives_a_sound_match),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
