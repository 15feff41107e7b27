#include "lua/binding/buffers.h"

#include "lua/binding/make.h"
#include "lua/runtime/errors.h"
#include "lua/runtime/signal.h"
#include "nodes/buffers/tables.h"
#include "sound/recording.h"

#define SHARED "shared buffers"     // in the registry: their nodes, by a hash of their contents
#define FRAMES "frames in buffers"  // in the registry: how many so far, but for those of files

typedef struct {
  uint32_t node;
  uint64_t frames;  // of a file, 0 until they are asked for
} Buffer;

static const Node *node_at(lua_State *lua, uint32_t index) {
  return &load_of(lua)->graph->nodes.items[index];
}

static double rate_of(lua_State *lua, const Node *node) {
  return ldexp(load_of(lua)->graph->rate, node->clock);
}

static double option_of(const Node *node, const char *name) {
  return node_argument(node, name)->source.number;
}

// A file is read here only if the patch asks for its length, and otherwise by the host alone.
static uint64_t count_file(lua_State *lua, const Node *node) {
  Load *load = load_of(lua);
  const char *name = node_argument(node, "source")->text, *other = NULL;
  const char *path = sound_locate(&load->graph->arena, load->graph->path, name, &other);
  reply_write_file(load->reply, path);
  if (other) reply_write_file(load->reply, other);
  const double rate = option_of(node, "native") != 0 ? 0 : rate_of(lua, node);
  uint64_t frames = 0;
  if (!sound_count_frames(path, rate, node->location, &load->report, &frames))
    fail(lua, "the buffer has no length, since '%s' cannot be read", name);
  return frames;
}

static int length(lua_State *lua) {
  Buffer *buffer = luaL_checkudata(lua, 1, BUFFER_TYPE);
  if (buffer->frames == 0) buffer->frames = count_file(lua, node_at(lua, buffer->node));
  lua_pushinteger(lua, (lua_Integer)buffer->frames);
  return 1;
}

static int refuse_index(lua_State *lua) {
  fail(lua,
       "a buffer has no fields or items; read it with lookup(index, b), and write to it "
       "with record(x, b, index)");
}

static int to_string(lua_State *lua) {
  const Buffer *buffer = luaL_checkudata(lua, 1, BUFFER_TYPE);
  const Location made = node_at(lua, buffer->node)->location;
  lua_pushfstring(lua, "buffer (%s:%d)", made.file, (int)made.line);
  return 1;
}

static void buffer_push(lua_State *lua, Buffer buffer) {
  static const luaL_Reg events[] = {{"__len", length},
                                    {"__index", refuse_index},
                                    {"__newindex", refuse_index},
                                    {"__tostring", to_string},
                                    {0}};
  *(Buffer *)lua_newuserdatauv(lua, sizeof buffer, 0) = buffer;
  if (luaL_newmetatable(lua, BUFFER_TYPE)) {
    luaL_setfuncs(lua, events, 0);
    lua_pushliteral(lua, BUFFER_TYPE);
    lua_setfield(lua, -2, "__metatable");
  }
  lua_setmetatable(lua, -2);
}

uint32_t buffer_at_index(lua_State *lua, int index) {
  const Buffer *buffer = luaL_testudata(lua, index, BUFFER_TYPE);
  return buffer ? buffer->node : NONE;
}

// Counts the last node's frames against the limit, and returns them; 0 for a file.
static uint64_t claim_frames(lua_State *lua) {
  const Node *node = node_at(lua, load_of(lua)->graph->nodes.count - 1);
  const Argument *source = node_argument(node, "source");
  if (source->text) return 0;
  const double rate = rate_of(lua, node);
  const double frames =
      source->numbers ? source->count : frames_of_silence(source->source.number, rate);
  lua_getfield(lua, LUA_REGISTRYINDEX, FRAMES);
  const double total = lua_tonumber(lua, -1) + frames;
  lua_pop(lua, 1);
  if (total > MOST_BUFFER_FRAMES)
    fail(lua, "buffer: the patch is past the limit of %d frames in all its buffers (%.0f minutes)",
         MOST_BUFFER_FRAMES, floor(MOST_BUFFER_FRAMES / rate / 60));
  lua_pushnumber(lua, total);
  lua_setfield(lua, LUA_REGISTRYINDEX, FRAMES);
  return (uint64_t)frames;
}

int buffer_make(Call *call) {
  lua_State *lua = call->lua;
  node_make_or_fold(call);
  lua_pop(lua, 1);
  buffer_push(lua, (Buffer){load_of(lua)->graph->nodes.count - 1, claim_frames(lua)});
  return 1;
}

static Argument number_argument(double number, double fallback) {
  return (Argument){.given = number != fallback, .source = {.node = NONE, .number = number}};
}

// `made` tells whether the node is new, and so points to the contents.
static uint32_t shared_node(lua_State *lua, Argument contents, double channel, bool native,
                            bool *made) {
  uint64_t key = hash_bytes(0, (const char *)contents.numbers, contents.count * sizeof(double));
  if (contents.text)
    key = hash_text(hash_number(native ? 0 : 1 + load_of(lua)->clock, channel), contents.text);
  luaL_getsubtable(lua, LUA_REGISTRYINDEX, SHARED);
  *made = lua_rawgeti(lua, -1, (lua_Integer)key) == LUA_TNIL;
  const uint32_t node = *made ? load_of(lua)->graph->nodes.count : (uint32_t)lua_tointeger(lua, -1);
  lua_pushinteger(lua, node);
  lua_rawseti(lua, -3, (lua_Integer)key);
  lua_pop(lua, 2);
  if (!*made) return node;
  const Argument arguments[] = {contents, number_argument(channel, 1), number_argument(native, 0)};
  node_make(lua, &buffer_node, arguments, NULL);
  lua_pop(lua, 1);
  claim_frames(lua);
  return node;
}

Source buffer_for_table(lua_State *lua, const Parameter *parameter, Argument table) {
  bool made = false;
  if (table.source.node == NONE) {
    const uint32_t node = shared_node(lua, table, 1, parameter->native && table.text, &made);
    if (made)
      luaL_ref(lua, LUA_REGISTRYINDEX);  // kept for the graph
    else
      lua_pop(lua, 1);
    return (Source){.node = node};
  }
  const Node *given = node_at(lua, table.source.node);
  const Argument contents = *node_argument(given, "source");
  if (!parameter->native || !contents.text) return table.source;
  return (Source){.node = shared_node(lua, contents, option_of(given, "channel"), true, &made)};
}
