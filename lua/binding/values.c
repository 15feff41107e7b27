#include "lua/binding/values.h"

#include <math.h>
#include <string.h>

#include "lua/binding/buffers.h"
#include "lua/binding/lists.h"
#include "lua/runtime/errors.h"
#include "lua/runtime/signal.h"
#include "nodes/signature.h"

// The value that is being read, for messages.
typedef struct {
  lua_State *lua;
  const NodeType *type;
  const Parameter *parameter;
  lua_Integer row, item;  // from 1; 0 for the whole
} Place;

static _Noreturn void fail_with(const Place *place, const char *wanted, const char *found,
                                const char *hint) {
  char item[32] = "", row[32] = "";
  if (place->item) snprintf(item, sizeof item, "item %lld of ", (long long)place->item);
  if (place->row) snprintf(row, sizeof row, "row %lld of ", (long long)place->row);
  fail(place->lua, "%s: %s%s'%s' must be %s, not %s%s", place->type->name, item, row,
       place->parameter->name, wanted, found, hint);
}

static _Noreturn void mismatch(const Place *place, int index, const char *wanted) {
  fail_with(place, wanted, describe_value(place->lua, index), "");
}

// Infinity has a meaning in arithmetic, as a bound, and where a range will clamp it.
static void check_finite(const Place *place, int index, double number) {
  const Parameter *parameter = place->parameter;
  const bool is_bound = parameter->takes == TAKES_NUMBER && parameter->presence == SWITCH;
  const bool is_clamped =
      parameter->low != parameter->high && isfinite(number > 0 ? parameter->high : parameter->low);
  if (isinf(number) && !place->type->pure && !is_bound && !is_clamped)
    mismatch(place, index, "finite");
}

// For a choice that was given by position, as in ladder(x, 800, "circuit").
static const char *hint_at_option(const Place *place, int index) {
  if (lua_type(place->lua, index) != LUA_TSTRING) return "";
  for (uint32_t i = 0; i < place->type->parameter_count; i++) {
    const Parameter *option = &place->type->parameters[i];
    for (const char *const *choice = option->choices; choice && *choice; choice++)
      if (strcmp(*choice, lua_tostring(place->lua, index)) == 0)
        return lua_pushfstring(place->lua, "; did you mean { %s = \"%s\" }?", option->name,
                               *choice);
  }
  return "";
}

static Source read_source(const Place *place, int index) {
  Source source;
  index = lua_absindex(place->lua, index);
  if (lua_istable(place->lua, index) && lua_rawlen(place->lua, index) > 0 &&
      list_length(place->lua, index) < 0)
    fail_with(place, "a signal or a list", "a table with holes or other keys", "");
  if (!source_at_index(place->lua, index, &source))
    fail_with(place, "a number or a signal", describe_value(place->lua, index),
              hint_at_option(place, index));
  check_finite(place, index, source.number);
  return source;
}

static double read_number(const Place *place, int index) {
  const double number = lua_tonumber(place->lua, index);
  if (signal_at_index(place->lua, index))
    fail_with(place, "a plain number", "a signal", ", since it shapes the graph");
  if (lua_type(place->lua, index) != LUA_TNUMBER || isnan(number))
    mismatch(place, index, "a number");
  check_finite(place, index, number);
  return number;
}

static double read_integer(const Place *place, int index) {
  const double number = read_number(place, index);
  if (isinf(number) || number != floor(number)) mismatch(place, index, "a whole number");
  return number;
}

static uint32_t read_choice(const Place *place, int index) {
  const char *const *choices = place->parameter->choices;
  const bool is_text = lua_type(place->lua, index) == LUA_TSTRING;
  Hint hint = {.word = is_text ? lua_tostring(place->lua, index) : ""};
  for (uint32_t i = 0; choices[i]; i++)
    if (strcmp(choices[i], hint.word) == 0) return i;
  for (uint32_t i = 0; is_text && choices[i]; i++) hint_consider(&hint, choices[i]);
  fail_with(place, parameter_kind(place->parameter).text, describe_value(place->lua, index),
            hint_text(&hint, ""));
}

static const char *read_text(const Place *place, int index) {
  if (lua_type(place->lua, index) != LUA_TSTRING) mismatch(place, index, "a string");
  size_t length;
  const char *text = lua_tolstring(place->lua, index, &length);
  if (strlen(text) < length) fail_with(place, "text", "a string with a zero byte", "");
  return memcpy(lua_newuserdatauv(place->lua, length + 1, 0), text, length + 1);
}

static uint32_t read_length(const Place *place, int index) {
  if (!lua_istable(place->lua, index)) mismatch(place, index, "a list");
  const lua_Integer length = list_length(place->lua, index);
  if (length < 0) fail_with(place, "a list from index 1", "a table with holes or other keys", "");
  return (uint32_t)length;
}

static void read_numbers(Place place, int index, double *numbers, uint32_t count) {
  for (place.item = 1; place.item <= count; place.item++, lua_pop(place.lua, 1)) {
    lua_rawgeti(place.lua, index, place.item);
    numbers[place.item - 1] = read_number(&place, -1);
  }
}

static void read_number_list(const Place *place, int index, Argument *argument) {
  argument->count = read_length(place, index);
  double *numbers = lua_newuserdatauv(place->lua, argument->count * sizeof(double), 0);
  read_numbers(*place, index, numbers, argument->count);
  argument->numbers = numbers;
}

static void read_rows(Place place, int index, Argument *argument) {
  lua_State *lua = place.lua;
  const uint32_t rows = read_length(&place, index), columns = place.parameter->columns;
  double *numbers = lua_newuserdatauv(lua, sizeof(double) * rows * columns, 0);
  for (place.row = 1; place.row <= rows; place.row++, lua_pop(lua, 1)) {
    lua_rawgeti(lua, index, place.row);
    const uint32_t length = read_length(&place, -1);
    if (length != columns)
      fail_with(&place, lua_pushfstring(lua, "%d numbers", (int)columns),
                lua_pushfstring(lua, "%d", (int)length), "");
    read_numbers(place, lua_gettop(lua), numbers + (place.row - 1) * columns, columns);
  }
  argument->count = rows * columns;
  argument->numbers = numbers;
}

static void read_sources(Place place, int index, Argument *argument) {
  argument->count = read_length(&place, index);
  Source *sources = lua_newuserdatauv(place.lua, argument->count * sizeof(Source), 0);
  for (place.item = 1; place.item <= argument->count; place.item++, lua_pop(place.lua, 1)) {
    lua_rawgeti(place.lua, index, place.item);
    sources[place.item - 1] = read_source(&place, -1);
  }
  argument->sources = sources;
}

// False unless the value is a list or a path.
static bool read_frames(const Place *place, int index, Argument *argument) {
  if (lua_type(place->lua, index) == LUA_TSTRING) argument->text = read_text(place, index);
  if (!lua_istable(place->lua, index)) return argument->text != NULL;
  read_number_list(place, index, argument);
  if (argument->count == 0) fail_with(place, "a list of at least one number", "an empty one", "");
  return true;
}

static void read_contents(const Place *place, int index, Argument *argument) {
  if (read_frames(place, index, argument)) return;
  if (lua_type(place->lua, index) != LUA_TNUMBER || !(lua_tonumber(place->lua, index) > 0))
    mismatch(place, index, "a list of numbers, a path, or seconds above 0");
  argument->source.number = lua_tonumber(place->lua, index);
}

static Source read_table(const Place *place, int index) {
  Argument table = {.given = true, .source.node = buffer_at_index(place->lua, index)};
  if (table.source.node == NONE && place->parameter->takes == TAKES_BUFFER)
    mismatch(place, index, "made by buffer()");
  if (table.source.node == NONE && !read_frames(place, index, &table))
    mismatch(place, index, "a buffer, a list of numbers or a path");
  return buffer_for_table(place->lua, place->parameter, table);
}

Argument value_read(lua_State *lua, int index, const NodeType *type, const Parameter *parameter) {
  const Place place = {.lua = lua, .type = type, .parameter = parameter};
  Argument argument = {.given = true, .source.node = NONE};
  switch (parameter->takes) {
    case TAKES_SIGNAL: argument.source = read_source(&place, index); break;
    case TAKES_NUMBER: argument.source.number = read_number(&place, index); break;
    case TAKES_INTEGER: argument.source.number = read_integer(&place, index); break;
    case TAKES_CHOICE: argument.source.number = read_choice(&place, index); break;
    case TAKES_TEXT:
    case TAKES_SOUND: argument.text = read_text(&place, index); break;
    case TAKES_NUMBERS: read_number_list(&place, index, &argument); break;
    case TAKES_ROWS: read_rows(place, index, &argument); break;
    case TAKES_SIGNALS: read_sources(place, index, &argument); break;
    case TAKES_CONTENTS: read_contents(&place, index, &argument); break;
    case TAKES_BUFFER:
    case TAKES_TABLE: argument.source = read_table(&place, index); break;
    case TAKES_CHANNELS:
      if (list_width(lua, index))
        read_sources(place, index, &argument);
      else
        argument.source = read_source(&place, index);
      break;
    case TAKES_ANY: break;
    case TAKES_FLAG:
      if (!lua_isboolean(lua, index)) mismatch(&place, index, "true or false");
      argument.source.number = lua_toboolean(lua, index);
      break;
    case TAKES_FUNCTION:
      if (!lua_isfunction(lua, index)) mismatch(&place, index, "a function");
      break;
  }
  return argument;
}
