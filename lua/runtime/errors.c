#include "lua/runtime/errors.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lua/runtime/signal.h"

const Script *frame_script(lua_State *lua, lua_Debug *frame) {
  const Load *load = load_of(lua);
  lua_getinfo(lua, "Sl", frame);
  for (uint32_t i = 0; frame->currentline > 0 && i < load->scripts.count; i++)
    if (strcmp(frame->source, load->scripts.items[i].chunk) == 0) return &load->scripts.items[i];
  return NULL;
}

Location user_location(lua_State *lua) {
  const Load *load = load_of(lua);
  if (load->place.file) return load->place;
  lua_Debug frame;
  for (int level = 0; lua_getstack(lua, level, &frame); level++) {
    const Script *script = frame_script(lua, &frame);
    if (script) return (Location){script->path, (uint32_t)frame.currentline};
  }
  return lua == load->thread ? (Location){load->graph->path, 0} : user_location(load->thread);
}

static _Noreturn void raise_at(lua_State *lua, Location where, const char *message) {
  const Load *load = load_of(lua);
  const char *label = where.file;
  for (uint32_t i = 0; i < load->scripts.count; i++)
    if (strcmp(load->scripts.items[i].path, where.file) == 0)
      label = load->scripts.items[i].chunk + 1;
  lua_pushfstring(lua, "%s:%d: %s", label, (int)where.line, message);
  lua_error(lua);
  abort();  // lua_error does not return, but is not declared so
}

void fail(lua_State *lua, const char *format, ...) {
  char message[LONGEST_MESSAGE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  raise_at(lua, user_location(lua), message);
}

void fail_at(lua_State *lua, Location where, const char *format, ...) {
  char message[LONGEST_MESSAGE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  raise_at(lua, where, message);
}

static const char *describe_number(lua_State *lua, double number) {
  if (isnan(number)) return "NaN";
  if (isinf(number)) return number > 0 ? "infinity" : "-infinity";
  char text[32];
  snprintf(text, sizeof text, "%.16g", number);
  return lua_pushstring(lua, text);
}

const char *describe_value(lua_State *lua, int index) {
  if (signal_at_index(lua, index)) return "a signal";
  if (luaL_testudata(lua, index, BUFFER_TYPE)) return "a buffer";
  switch (lua_type(lua, index)) {
    case LUA_TNONE:
    case LUA_TNIL: return "nil";
    case LUA_TBOOLEAN: return lua_toboolean(lua, index) ? "true" : "false";
    case LUA_TNUMBER: return describe_number(lua, lua_tonumber(lua, index));
    case LUA_TTABLE: return lua_rawlen(lua, index) > 0 ? "a list" : "a table";
    case LUA_TSTRING:
      if (lua_rawlen(lua, index) > 60) return "a string";
      return lua_pushfstring(lua, "the string '%s'", lua_tostring(lua, index));
    default: return lua_pushfstring(lua, "a %s", luaL_typename(lua, index));
  }
}

void hint_consider_in_order(Hint *hint, const char *name) {
  Hint one = {.word = hint->word};
  hint_consider(&one, name);
  if (!one.nearest) return;
  if (!hint->nearest || one.distance < hint->distance ||
      (one.distance == hint->distance && strcmp(one.nearest, hint->nearest) < 0))
    *hint = one;
}

void hint_consider_keys(Hint *hint, lua_State *lua, int table) {
  table = lua_absindex(lua, table);
  for (lua_pushnil(lua); lua_next(lua, table); lua_pop(lua, 1))
    if (lua_type(lua, -2) == LUA_TSTRING) hint_consider_in_order(hint, lua_tostring(lua, -2));
}

// Moves past `LABEL:LINE: ` if the message starts so.
static bool skip_place(const char **message, const char *label, uint32_t *line) {
  const size_t length = strlen(label);
  if (strncmp(*message, label, length) != 0 || (*message)[length] != ':') return false;
  const char *digits = *message + length + 1;
  char *end;
  const unsigned long number = strtoul(digits, &end, 10);
  if (!isdigit((unsigned char)*digits) || strncmp(end, ": ", 2) != 0) return false;
  *line = (uint32_t)number;
  *message = end + 2;
  return true;
}

// An error that is raised again gains another place in front. The last is where it began.
const char *error_split_place(const Load *load, const char *message, Location *where) {
  for (const char *before = NULL; before != message;) {
    before = message;
    for (uint32_t i = 0; i < load->scripts.count; i++)
      if (skip_place(&message, load->scripts.items[i].chunk + 1, &where->line))
        where->file = load->scripts.items[i].path;
  }
  return message;
}
