// The edits that people make. Each function draws a patch before its edit, and after it.
#include "engine/limits.h"
#include "tests/match/sketch.h"

typedef void Draw(Sketch *s, bool edited);

enum { VOICES = 16 };

static Source osc(Sketch *s, uint32_t tag, double hz) {
  return put(s, tag, OSC, number(hz), number(0));
}

static Source hiss(Sketch *s, uint32_t tag) { return put(s, tag, NOISE, number(0), number(0)); }

static Source through(Sketch *s, uint32_t tag, Kind kind, Source x, double setting) {
  return put(s, tag, kind, x, number(setting));
}

static Source named(Sketch *s, const char *name, Source source) {
  node_at(s, source)->name = name;
  return source;
}

static Source echo_loop(Sketch *s, uint32_t tag, Source x) {
  const Source wire = put(s, tag, WIRE, number(0), number(0));
  const Source y = put(s, tag + 1, ADD, x, through(s, tag + 2, ECHO, wire, 0.1));
  node_at(s, wire)->arguments[0].source = y;
  return wire;
}

// Only its pitch and cutoff tell it from another. It uses ten tags.
static Source voice(Sketch *s, uint32_t index, double hz, double cutoff) {
  const uint32_t tag = 10 * (index + 1);
  const Source breath = through(s, tag + 1, FILTER, hiss(s, tag), 50);
  const Source x = put(s, tag + 3, ADD, osc(s, tag + 2, hz), breath);
  return echo_loop(s, tag + 5, through(s, tag + 4, FILTER, x, cutoff));
}

static void a_new_voice_above(Sketch *s, bool edited) {
  const Source added = edited ? voice(s, 1, 330, 900) : number(0);
  put_output(s, voice(s, 0, 220, 900));
  put_output(s, added);
}

static void an_identical_voice_above(Sketch *s, bool edited) {
  const Source added = edited ? voice(s, 1, 220, 900) : number(0);
  put_output(s, voice(s, 0, 220, 900));
  put_output(s, added);
}

static Source keyed_voice(Sketch *s, uint32_t tag, double ordinal, double cutoff) {
  const Source key = put(s, tag, KEY, number(ordinal), number(0));
  return through(s, tag + 2, FILTER, put(s, tag + 1, OSC, key, number(0)), cutoff);
}

static void a_new_keyboard_voice_takes_the_first_number(Sketch *s, bool edited) {
  const Source added = edited ? keyed_voice(s, 20, 1, 300) : number(0);
  put_output(s, keyed_voice(s, 10, 1 + edited, 900));
  put_output(s, added);
}

static void a_voice_between_and_every_cutoff(Sketch *s, bool edited) {
  Source voices[VOICES];
  uint32_t count = 0;
  for (uint32_t i = 0; i < VOICES; i++)
    if (edited || i != 5) voices[count++] = voice(s, i, 100 + i, edited ? 700 : 900);
  put_output(s, put_mix(s, 1, voices, count));
}

static void a_voice_in_a_chain_of_sums(Sketch *s, bool edited) {
  Source sum = number(0);
  for (uint32_t i = 0; i < VOICES; i++)
    if (edited || i != 11) sum = put(s, UNTAGGED, ADD, sum, voice(s, i, 100 + i, 900 + edited));
  put_output(s, through(s, 1, FILTER, sum, 5000));
}

static void a_transposed_chord(Sketch *s, bool edited) {
  Source voices[VOICES];
  for (uint32_t i = 0; i < VOICES; i++) voices[i] = voice(s, i, 60 + i + 3 * edited, 900);
  put_output(s, put_mix(s, 1, voices, VOICES));
}

static void every_pitch_and_a_new_effect(Sketch *s, bool edited) {
  Source voices[VOICES];
  for (uint32_t i = 0; i < VOICES; i++) voices[i] = voice(s, i, 100 + i + 0.5 * edited, 900);
  const Source sum = put_mix(s, 1, voices, VOICES);
  put_output(s, edited ? echo_loop(s, 2, sum) : sum);
}

static void reversed_voices_and_a_new_level(Sketch *s, bool edited) {
  Source voices[VOICES];
  for (uint32_t i = 0; i < VOICES; i++) {
    const uint32_t which = edited ? VOICES - 1 - i : i;
    voices[i] = voice(s, which, 100 + which, 900);
  }
  put_output(s, through(s, 2, GAIN, put_mix(s, 1, voices, VOICES), edited ? 0.1 : 0.2));
}

static void twins_made_in_another_order(Sketch *s, bool edited) {
  Source twins[2];
  for (uint32_t i = 0; i < 2; i++) twins[i ^ edited] = voice(s, i ^ edited, 220, 900);
  put_output(s, twins[0]);
  put_output(s, edited ? through(s, 1, GAIN, twins[1], 0.5) : twins[1]);
}

static void twins_on_two_outlets(Sketch *s, bool edited) {
  const Source filter = through(s, 1, FILTER, hiss(s, 2), 500 + edited);
  for (uint32_t i = 0; i < 2; i++)
    through(s, 3 + (i ^ edited), ECHO, (Source){.node = filter.node, .output = i ^ edited}, 0.1);
  if (edited) put_output(s, osc(s, 5, 100));
}

static void stereo_becomes_mono(Sketch *s, bool edited) {
  if (!edited) put_output(s, voice(s, 0, 220, 900));
  put_output(s, voice(s, 1, 221, 900));
}

static void a_new_source_for_a_chain_of_equals(Sketch *s, bool edited) {
  Source x = edited ? through(s, 1, SHAPER, hiss(s, 2), 0) : osc(s, 3, 55);
  for (uint32_t i = 0; i < 8; i++) x = through(s, 10 + i, FILTER, x, 500 + edited);
  put_output(s, x);
}

static void the_same_kind_inserted_in_every_voice(Sketch *s, bool edited) {
  for (uint32_t i = 0; i < VOICES; i++) {
    Source x = osc(s, 100 + i, 100 + i);
    if (edited) x = through(s, 200 + i, FILTER, x, 20);
    x = through(s, 300 + i, FILTER, x, 500);
    put_output(s, edited ? through(s, 400 + i, FILTER, x, 9000) : x);
  }
}

static void a_shaper_between_all_stages_of_a_loop(Sketch *s, bool edited) {
  const Source wire = put(s, 1, WIRE, number(0), number(0));
  Source x = put(s, 2, ADD, osc(s, 3, 55), wire);
  for (uint32_t i = 0; i < 400; i++)
    x = through(s, 10 + i, FILTER, edited ? through(s, UNTAGGED, SHAPER, x, 0) : x, 500 + edited);
  node_at(s, wire)->arguments[0].source = put_output(s, x);
}

static void names_outweigh_numbers_and_places(Sketch *s, bool edited) {
  static const char *const names[] = {"bass", "lead"};
  for (uint32_t i = 0; i < 2; i++) {
    const uint32_t which = i ^ edited;
    const Source x = named(s, names[which], osc(s, 1 + which, 100 + i));
    put_output(s, through(s, 3 + which, ECHO, x, 0.1));
  }
}

static void one_name_in_every_voice(Sketch *s, bool edited) {
  for (uint32_t i = !edited; i < VOICES; i++)
    put_output(s, named(s, "tone", through(s, 1 + i, FILTER, osc(s, 100 + i, i), 500 + edited)));
}

static void a_name_added_and_another_removed(Sketch *s, bool edited) {
  if (edited) put_output(s, osc(s, 3, 300));
  put_output(s, named(s, edited ? "bass" : NULL, osc(s, 1, 100)));
  put_output(s, named(s, edited ? NULL : "lead", osc(s, 2, 200)));
}

static void the_last_of_its_kind_moved_and_changed(Sketch *s, bool edited) {
  const Source left = osc(s, 1, 100), right = osc(s, 2, 200);
  put_output(s, edited ? left : through(s, 3, ECHO, left, 0.1));
  put_output(s, edited ? through(s, 3, ECHO, right, 0.2) : right);
}

static void the_longest_chain(Sketch *s, bool edited) {
  Source x = edited ? hiss(s, 1) : osc(s, 2, 55);
  for (uint32_t i = 1; i < MOST_NODES; i++) x = through(s, 2 + i, FILTER, x, 500 + edited);
  put_output(s, x);
}

static void a_wide_bank(Sketch *s, bool edited) {
  const uint32_t count = 30000;
  const Source x = edited ? through(s, 1, SHAPER, hiss(s, 2), 0) : hiss(s, 2);
  Source *bands = NEW(&s->graph->arena, Source, count);
  for (uint32_t i = 0; i < count; i++)
    bands[i] = through(s, 10 + 2 * i, ECHO, through(s, 11 + 2 * i, FILTER, x, 500 + edited), 0.1);
  put_output(s, put_mix(s, 3, bands, count));
}

typedef struct {
  Draw *draw;
} Edit;

// Undoing an edit must keep as much as making it.
static void keeps_every_node(void **state) {
  const Edit *edit = *state;
  for (int undo = 0; undo < 2; undo++) {
    Sketch before = sketch_create(), after = sketch_create();
    edit->draw(&before, undo);
    edit->draw(&after, !undo);
    assert_int_equal(count_lost(&before, &after), 0);
  }
}

static void another_name_or_clock_is_another_node(void **state) {
  (void)state;
  for (int renamed = 0; renamed < 2; renamed++) {
    Sketch before = sketch_create(), after = sketch_create();
    put_output(&before, through(&before, 2, ECHO, named(&before, "a", osc(&before, 1, 50)), 1));
    const Source changed = named(&after, renamed ? "b" : "a", osc(&after, 1, 50));
    node_at(&after, changed)->clock = !renamed;
    put_output(&after, through(&after, 2, ECHO, changed, 1));
    assert_int_equal(checked_match(&before, &after)[changed.node], NONE);
    assert_int_equal(count_lost(&before, &after), 1);
  }
}

static void a_graph_may_be_empty(void **state) {
  (void)state;
  for (uint32_t filled = 0; filled < 3; filled++) {
    Sketch sketches[3] = {sketch_create(), sketch_create(), sketch_create()};
    put_output(&sketches[filled], voice(&sketches[filled], 0, 100, 900));
    assert_int_equal(count_lost(&sketches[0], &sketches[1]), 0);
    graph_destroy(sketches[2].graph);
  }
}

#define EDIT(function)                                                                      \
  {                                                                                         \
    .name = #function, .test_func = keeps_every_node, .initial_state = &(Edit) { function } \
  }

int main(void) {
  const struct CMUnitTest tests[] = {
      EDIT(a_new_voice_above),
      EDIT(an_identical_voice_above),
      EDIT(a_new_keyboard_voice_takes_the_first_number),
      EDIT(a_voice_between_and_every_cutoff),
      EDIT(a_voice_in_a_chain_of_sums),
      EDIT(a_transposed_chord),
      EDIT(every_pitch_and_a_new_effect),
      EDIT(reversed_voices_and_a_new_level),
      EDIT(twins_made_in_another_order),
      EDIT(twins_on_two_outlets),
      EDIT(stereo_becomes_mono),
      EDIT(a_new_source_for_a_chain_of_equals),
      EDIT(the_same_kind_inserted_in_every_voice),
      EDIT(a_shaper_between_all_stages_of_a_loop),
      EDIT(names_outweigh_numbers_and_places),
      EDIT(one_name_in_every_voice),
      EDIT(a_name_added_and_another_removed),
      EDIT(the_last_of_its_kind_moved_and_changed),
      EDIT(the_longest_chain),
      EDIT(a_wide_bank),
      cmocka_unit_test(another_name_or_clock_is_another_node),
      cmocka_unit_test(a_graph_may_be_empty),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
