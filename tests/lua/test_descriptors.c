// What the binding and the reference take for granted of every descriptor.
#include <string.h>

#include "lua/catalog.h"
#include "lua/embedded.h"
#include "nodes/registry.h"
#include "nodes/signature.h"
#include "tests/support/support.h"

#define EXPECT(type, condition) \
  if (!(condition)) fail_msg("%s: not true that %s", (type)->name, #condition)

static NodeTypes types;  // the catalog, then the hidden ones

static bool is_line(const char *text) { return text && *text && !strchr(text, '\n'); }

static void check_parameter(const NodeType *type, const Parameter *parameter) {
  assert_matches(parameter->name, "^[a-z][a-z0-9_]*$");
  for (const Parameter *other = type->parameters; other < parameter; other++)
    EXPECT(type, strcmp(other->name, parameter->name) != 0);
  EXPECT(type, parameter->low <= parameter->high);
  EXPECT(type, (parameter->takes == TAKES_CHOICE) == (parameter->choices != NULL));
  EXPECT(type, (parameter->takes == TAKES_ROWS) == (parameter->columns > 0));
  EXPECT(type, parameter->takes != TAKES_FUNCTION || !type->emit);
  EXPECT(type, type->hidden || parameter->presence == INTERNAL || is_line(parameter->help));
  if (*parameter_default(parameter).text && parameter->low < parameter->high &&
      !parameter->per_rate)
    EXPECT(type, parameter->low <= parameter->fallback && parameter->fallback <= parameter->high);
}

static void names_and_ranges_are_sound(void **state) {
  (void)state;
  for (uint32_t i = 0; i < types.count; i++) {
    const NodeType *type = types.items[i];
    EXPECT(type, node_type_find(type->name) == (type->emit ? type : NULL));
    EXPECT(type, !type->emit == (embedded_node(type->name) != NULL));
    EXPECT(type, type->parameter_count <= MOST_PARAMETERS);
    EXPECT(type, !type->variadic || !type->emit);
    for (uint32_t k = 0; k < type->parameter_count; k++)
      check_parameter(type, &type->parameters[k]);
    for (uint32_t k = 0; k < type->output_count; k++) {
      const Outlet *outlet = &type->outputs[k];
      EXPECT(type, !node_type_find(outlet->name) && strcmp(outlet->name, "from") != 0);
      EXPECT(type, is_line(outlet->help));
    }
  }
}

static void every_node_is_documented(void **state) {
  (void)state;
  for (uint32_t i = 0; i < types.count; i++) {
    const NodeType *type = types.items[i];
    if (type->hidden) continue;
    EXPECT(type, category_of(type) && is_line(type->summary));
    EXPECT(type, !type->help || is_line(type->help));
    assert_matches(type->example, text_of("(^|[^a-z_])%s\\(", type->name));
  }
}

static bool has_voices(const char *example) { return strstr(example, "midi(") != NULL; }

static void every_example_is_heard(void **state) {
  (void)state;
  const Signal sound = scaled(noise_signal(TEST_RATE / 4, 1), 0.3);
  for (uint32_t i = 0; i < types.count; i++) {
    const NodeType *type = types.items[i];
    if (type->hidden) continue;
    const Rendering out = RENDER(type->example, .inputs = {sound, sound}, .sound = sound);
    assert_string_equal(out.messages, "");
    const double peak = peak_of(out.channels[0]);
    if (peak > 1 || (peak < 0.01 && !has_voices(type->example)))
      fail_msg("the example of %s peaks at %g", type->name, peak);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(names_and_ranges_are_sound),
      cmocka_unit_test(every_node_is_documented),
      cmocka_unit_test(every_example_is_heard),
  };
  Arena arena = {0};
  types = catalog_read(&arena);
  for (uint32_t i = 0; i < node_type_count; i++)
    if (node_types[i]->hidden) PUSH(&arena, types, node_types[i]);
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  arena_free(&arena);
  return failures;
}
