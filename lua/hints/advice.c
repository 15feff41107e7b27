#include "lua/hints/advice.h"

#include <string.h>

#include "lua/embedded.h"
#include "lua/hints/words.h"
#include "lua/runtime/errors.h"
#include "lua/runtime/signal.h"
#include "nodes/registry.h"

#define NAME_FORMAT "%63[^']"
enum { NAME_SIZE = 64 };

// The patch's stack is still as it was at the error.
typedef struct {
  lua_State *lua;
  Load *load;
  Location where;
  const char *message;
} Failure;

static bool is_node(const char *name) {
  const NodeType *type = node_type_find(name);
  return type ? !type->hidden : embedded_node(name) != NULL;
}

// Pushes a local or an upvalue of the user's innermost function, or else the global. False if
// there is none.
static bool push_variable(lua_State *lua, Word name) {
  lua_Debug frame;
  int level = 0;
  while (lua_getstack(lua, level, &frame) && !frame_script(lua, &frame)) level++;
  if (lua_getstack(lua, level, &frame)) {
    const char *found;
    for (int i = 1; (found = lua_getlocal(lua, &frame, i)); i++, lua_pop(lua, 1))
      if (word_is(name, found)) return true;
    lua_getinfo(lua, "f", &frame);
    for (int i = 1; (found = lua_getupvalue(lua, -1, i)); i++, lua_pop(lua, 1))
      if (word_is(name, found)) return true;
  }
  lua_pushglobaltable(lua);
  for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1))
    if (lua_type(lua, -2) == LUA_TSTRING && word_is(name, lua_tostring(lua, -2))) return true;
  return false;
}

static bool gives_a_signal(lua_State *lua, Word word) {
  if (word_is(word_next(word), "(")) {
    char name[NAME_SIZE];
    snprintf(name, sizeof name, "%.*s", word.length, word.start);
    const NodeType *type = node_type_find(name);
    return is_node(name) && !(type && type->pure);
  }
  const int top = lua_gettop(lua);
  const bool is_signal = push_variable(lua, word) && signal_at_index(lua, -1) != NULL;
  lua_settop(lua, top);
  return is_signal;
}

static bool is_nil(lua_State *lua, Word word) {
  const int top = lua_gettop(lua);
  const bool nil = push_variable(lua, word) && lua_isnil(lua, -1);
  lua_settop(lua, top);
  return nil;
}

// Whether a signal stands in square brackets, from `text` up to `end`.
static bool indexes_by_signal(lua_State *lua, const char *text, const char *end) {
  int brackets = 0;
  for (Word word = word_first(text); word.start < end; word = word_next(word)) {
    brackets += word_is(word, "[") - word_is(word, "]");
    if (brackets > 0 && gives_a_signal(lua, word)) return true;
  }
  return false;
}

// Whether the name is defined after the line, or by a statement that reaches the line. One that is
// defined further up, past an `end`, is only out of scope.
static bool is_defined_late(const Failure *failure, const char *name) {
  const char *line = line_at(failure->load, failure->where);
  const char *text = line_at(failure->load, (Location){failure->where.file, 1});
  bool defined = false;
  int braces = 0;
  for (Word word = word_first(text); word.length > 0; word = word_next(word)) {
    braces += word_is(word, "{") - word_is(word, "}");
    if (word.start < line && word_is(word, "end")) defined = false;
    if (braces == 0 && word_is(word, name) && word_is_assigned(word))
      defined = !word_is(word_next(word_next(word)), "function");
  }
  return defined;
}

static void advise_wire(const Failure *failure, Word name) {
  report_error(
      &failure->load->report, failure->where,
      "'%.*s' is used before it is defined; for a loop, make it a wire() first, and define "
      "it with %.*s:from(...)",
      name.length, name.start, name.length, name.start);
}

static bool explain_unknown_name(const Failure *failure) {
  char name[NAME_SIZE];
  if (sscanf(failure->message, "unknown name '" NAME_FORMAT, name) != 1) return false;
  if (!is_defined_late(failure, name)) return false;
  advise_wire(failure, word_first(name));
  return true;
}

static bool explain_nil(const Failure *failure) {
  enum { LINES_BACK = 8 };
  if (!strstr(failure->message, " nil")) return false;
  const Location where = failure->where;
  const char *line = line_at(failure->load, where);
  const Word looped = word_defined_by_itself(line);
  if (looped.length > 0 && is_nil(failure->lua, looped)) {
    advise_wire(failure, looped);
    return true;
  }
  const Location above = {where.file, where.line > LINES_BACK ? where.line - LINES_BACK : 1};
  if (!*line ||
      !indexes_by_signal(failure->lua, line_at(failure->load, above), line + strcspn(line, "\n")))
    return false;
  report_error(&failure->load->report, where,
               "%.*s; a list indexed by a signal gives nil, so use lookup(index, list)",
               LONGEST_MESSAGE, failure->message);
  return true;
}

static bool explain_call(const Failure *failure) {
  char kind[16], name[NAME_SIZE];
  if (sscanf(failure->message, "attempt to call a %*s value (%15s '" NAME_FORMAT, kind, name) != 2)
    return false;
  if (!is_node(name) || strcmp(kind, "field") == 0) return false;
  Report *report = &failure->load->report;
  if (strcmp(kind, "method") == 0)
    report_error(report, failure->where,
                 "a plain table has no method '%s'; give it to the node, or write list(...):%s",
                 name, name);
  else
    report_error(report, failure->where,
                 "the node '%s' is hidden by a variable of that name; rename the variable", name);
  return true;
}

static bool explain_arithmetic(const Failure *failure) {
  if (!strstr(failure->message, "attempt to perform arithmetic on a table value")) return false;
  report_error(&failure->load->report, failure->where,
               "%.*s; list(...) gives a list in braces a signal's arithmetic, and mix(...) sums it",
               LONGEST_MESSAGE, failure->message);
  return true;
}

// For a function such as math.sin that was given a signal.
static bool explain_maths(const Failure *failure) {
  char function[NAME_SIZE];
  if (!strstr(failure->message, "(number expected, got signal)") ||
      sscanf(failure->message, "bad argument #%*[0-9] to '" NAME_FORMAT, function) != 1)
    return false;
  const char *dot = strrchr(function, '.'), *name = dot ? dot + 1 : function;
  if (!is_node(name)) return false;
  report_error(&failure->load->report, failure->where,
               "math.%s takes only numbers; for a signal, use the node '%s'", name, name);
  return true;
}

static bool explain(const Failure *failure) {
  if (!lua_checkstack(failure->lua, LUA_MINSTACK)) return false;
  return explain_unknown_name(failure) || explain_call(failure) || explain_nil(failure) ||
         explain_arithmetic(failure) || explain_maths(failure);
}

void report_uncaught(lua_State *lua, int status) {
  Load *load = load_of(lua);
  Location where = user_location(lua);
  if (status == LUA_ERRMEM) {
    report_error(&load->report, where, "the patch ran past the memory limit of %u MB for a load",
                 load->request.limits.megabytes);
  } else if (status == LUA_YIELD) {
    report_error(&load->report, where, "attempt to yield from outside a coroutine");
  } else if (lua_type(lua, -1) != LUA_TSTRING) {
    report_error(&load->report, where, "the patch raised an error with a %s value, not a message",
                 luaL_typename(lua, -1));
  } else {
    const char *message = error_split_place(load, lua_tostring(lua, -1), &where);
    if (!explain(&(Failure){lua, load, where, message}))
      report_error(&load->report, where, "%.*s", LONGEST_MESSAGE, message);
  }
}
