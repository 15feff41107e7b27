#include "lua/binding/descriptor.h"

#include <math.h>
#include <string.h>

#include "engine/base/arena.h"
#include "engine/base/hint.h"
#include "nodes/signature.h"

// One table of a definition.
typedef struct {
  lua_State *lua;
  int index;
  const char *what;  // for messages
} Fields;

static void *allocate(lua_State *lua, size_t count, size_t size) {
  void *block = memset(lua_newuserdatauv(lua, count * size, 0), 0, count * size);
  luaL_ref(lua, LUA_REGISTRYINDEX);
  return block;
}

static Fields open_table(lua_State *lua, int index, const char *what, const char *const *keys) {
  index = lua_absindex(lua, index);
  if (!lua_istable(lua, index)) luaL_error(lua, "define: %s must be a table", what);
  for (lua_pushnil(lua); lua_next(lua, index); lua_pop(lua, 1)) {
    if (lua_type(lua, -2) != LUA_TSTRING) continue;
    Hint hint = {.word = lua_tostring(lua, -2)};
    const char *const *key = keys;
    for (; *key && strcmp(*key, hint.word) != 0; key++) hint_consider(&hint, *key);
    if (!*key)
      luaL_error(lua, "define: %s has no field '%s'%s", what, hint.word, hint_text(&hint, ""));
  }
  return (Fields){lua, index, what};
}

// Pushes the field and returns true, unless it is nil.
static bool push_field(Fields fields, const char *key, int type) {
  lua_State *lua = fields.lua;
  lua_pushstring(lua, key);
  const int found = lua_rawget(lua, fields.index);
  if (found == type) return true;
  if (found != LUA_TNIL)
    luaL_error(lua, "define: '%s' of %s must be a %s", key, fields.what, lua_typename(lua, type));
  lua_pop(lua, 1);
  return false;
}

static const char *pop_text(lua_State *lua) {
  const char *text = lua_tostring(lua, -1);
  luaL_ref(lua, LUA_REGISTRYINDEX);
  return text;
}

static const char *text_field(Fields fields, const char *key) {
  return push_field(fields, key, LUA_TSTRING) ? pop_text(fields.lua) : NULL;
}

static const char *text_item(Fields fields, lua_Integer position, bool required) {
  const int type = lua_rawgeti(fields.lua, fields.index, position);
  if (type != LUA_TSTRING && (required || type != LUA_TNIL))
    luaL_error(fields.lua, "define: item %I of %s must be a string", position, fields.what);
  return pop_text(fields.lua);
}

static double number_field(Fields fields, const char *key, double fallback) {
  if (!push_field(fields, key, LUA_TNUMBER)) return fallback;
  const double number = lua_tonumber(fields.lua, -1);
  lua_pop(fields.lua, 1);
  return number;
}

static bool flag_field(Fields fields, const char *key) {
  if (!push_field(fields, key, LUA_TBOOLEAN)) return false;
  const bool flag = lua_toboolean(fields.lua, -1);
  lua_pop(fields.lua, 1);
  return flag;
}

static Takes read_takes(Fields fields) {
  static const struct {
    const char *word;
    Takes takes;
  } words[] = {{"signal", TAKES_SIGNAL},     {"channels", TAKES_CHANNELS},
               {"number", TAKES_NUMBER},     {"integer", TAKES_INTEGER},
               {"flag", TAKES_FLAG},         {"text", TAKES_TEXT},
               {"numbers", TAKES_NUMBERS},   {"signals", TAKES_SIGNALS},
               {"function", TAKES_FUNCTION}, {"any", TAKES_ANY}};
  Hint hint = {.word = text_field(fields, "takes")};
  if (!hint.word) return TAKES_SIGNAL;
  for (size_t i = 0; i < COUNT_OF(words); i++) {
    if (strcmp(words[i].word, hint.word) == 0) return words[i].takes;
    hint_consider(&hint, words[i].word);
  }
  luaL_error(fields.lua, "define: no parameter takes '%s'%s", hint.word, hint_text(&hint, ""));
  return TAKES_SIGNAL;
}

static const char *const *read_choices(Fields parameter) {
  lua_State *lua = parameter.lua;
  if (!push_field(parameter, "choices", LUA_TTABLE)) return NULL;
  const Fields fields = {lua, lua_gettop(lua), "'choices'"};
  const size_t count = lua_rawlen(lua, -1);
  const char **choices = (const char **)allocate(lua, count + 2, sizeof(char *));
  for (size_t i = 0; i == 0 || i < count; i++)
    choices[i] = text_item(fields, (lua_Integer)i + 1, true);
  lua_pop(lua, 1);
  return choices;
}

// NaN if there is none.
static double read_default(Fields fields, Takes takes) {
  if (takes == TAKES_FLAG) return flag_field(fields, "default");
  const double number = number_field(fields, "default", NAN);
  const bool is_numeric = takes == TAKES_SIGNAL || takes == TAKES_CHANNELS ||
                          takes == TAKES_NUMBER || takes == TAKES_INTEGER;
  if (!is_numeric && !isnan(number))
    luaL_error(fields.lua, "define: only a number, a signal or a flag can have a 'default'");
  return takes == TAKES_CHOICE ? 0 : number;
}

static Parameter read_parameter(lua_State *lua) {
  static const char *const keys[] = {"takes", "choices", "kind", "default",  "option", "optional",
                                     "unit",  "low",     "high", "per_rate", NULL};
  const Fields fields = open_table(lua, -1, "a parameter", keys);
  Parameter parameter = {.name = text_item(fields, 1, true)};
  parameter.help = text_item(fields, 2, false);
  parameter.unit = text_field(fields, "unit");
  parameter.kind = text_field(fields, "kind");
  parameter.choices = read_choices(fields);
  parameter.takes = parameter.choices ? TAKES_CHOICE : read_takes(fields);
  parameter.fallback = read_default(fields, parameter.takes);
  parameter.per_rate = flag_field(fields, "per_rate");
  const double low = number_field(fields, "low", -INFINITY);
  const double high = number_field(fields, "high", INFINITY);
  if (!(low < high)) luaL_error(lua, "define: 'low' of '%s' must be under 'high'", parameter.name);
  if (isfinite(low) || isfinite(high)) {
    parameter.low = low;
    parameter.high = high;
  }
  if (flag_field(fields, "option"))
    parameter.presence = OPTION;
  else if (flag_field(fields, "optional") || !isnan(parameter.fallback))
    parameter.presence = DEFAULTED;
  return parameter;
}

// Pushes the field, and returns its length. A field that is left out is empty.
static uint32_t push_rows(Fields fields, const char *key) {
  if (!push_field(fields, key, LUA_TTABLE)) lua_newtable(fields.lua);
  const size_t count = lua_rawlen(fields.lua, -1);
  if (count > MOST_PARAMETERS)
    luaL_error(fields.lua, "define: a node has at most %d %s", MOST_PARAMETERS, key);
  return (uint32_t)count;
}

static void read_parameters(Fields fields, NodeType *type) {
  lua_State *lua = fields.lua;
  type->parameter_count = push_rows(fields, "parameters");
  Parameter *parameters = allocate(lua, type->parameter_count, sizeof(Parameter));
  for (uint32_t i = 0; i < type->parameter_count; i++, lua_pop(lua, 1)) {
    lua_rawgeti(lua, -1, i + 1);
    parameters[i] = read_parameter(lua);
  }
  lua_pop(lua, 1);
  type->parameters = parameters;
}

static void read_outputs(Fields fields, NodeType *type) {
  lua_State *lua = fields.lua;
  type->output_count = push_rows(fields, "outputs");
  Outlet *outputs = allocate(lua, type->output_count, sizeof(Outlet));
  for (uint32_t i = 0; i < type->output_count; i++, lua_pop(lua, 1)) {
    lua_rawgeti(lua, -1, i + 1);
    const Fields output = open_table(lua, -1, "an output", (const char *const[]){NULL});
    outputs[i].name = text_item(output, 1, true);
    outputs[i].help = text_item(output, 2, false);
  }
  lua_pop(lua, 1);
  if (type->output_count > 0) type->outputs = outputs;
}

const NodeType *descriptor_read(lua_State *lua, int table) {
  static const char *const keys[] = {"name",       "category", "summary",  "help",  "example",
                                     "parameters", "outputs",  "variadic", "build", NULL};
  const Fields fields = open_table(lua, table, "the definition", keys);
  NodeType *type = allocate(lua, 1, sizeof *type);
  type->name = text_field(fields, "name");
  if (!type->name || !push_field(fields, "build", LUA_TFUNCTION))
    luaL_error(lua, "define: a node needs a 'name' and a function 'build'");
  lua_pop(lua, 1);
  type->category = text_field(fields, "category");
  type->summary = text_field(fields, "summary");
  type->help = text_field(fields, "help");
  type->example = text_field(fields, "example");
  type->variadic = flag_field(fields, "variadic");
  read_parameters(fields, type);
  read_outputs(fields, type);
  return type;
}
