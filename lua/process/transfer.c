// A reply may be cut short at any byte, and comes from a process that ran a stranger's code, so
// each count and index in it is checked.
#include "lua/process/transfer.h"

#include "engine/base/hash.h"
#include "nodes/registry.h"

enum { FILE_RECORD = 1, GRAPH_RECORD };

Edition transfer_edition(void) {
  uint64_t hash = hash_text(sizeof(Node), INSTANTER_VERSION);
  for (uint32_t t = 0; t < node_type_count; t++)
    hash = hash_mix(hash_text(hash, node_types[t]->name), node_types[t]->parameter_count);
  Edition edition;
  snprintf(edition.text, sizeof edition.text, "%llx", (unsigned long long)hash);
  return edition;
}

static void put_count(FILE *stream, uint32_t count) { fwrite(&count, sizeof count, 1, stream); }

static void put_list(FILE *stream, const void *items, size_t count, size_t size) {
  put_count(stream, items ? (uint32_t)count : NONE);
  if (items) fwrite(items, size, count, stream);
}

static void put_text(FILE *stream, const char *text) {
  put_list(stream, text, text ? strlen(text) + 1 : 0, 1);
}

typedef struct {
  const char *next;
  size_t left;
  bool broken;  // from then on, everything reads as zero or NULL
} Reader;

static const char *take(Reader *reader, size_t count, size_t size) {
  reader->broken |= count > reader->left / size;
  if (reader->broken) return NULL;
  reader->next += count * size;
  reader->left -= count * size;
  return reader->next - count * size;
}

static void get(Reader *reader, void *value, size_t size) {
  const char *bytes = take(reader, 1, size);
  if (bytes) memcpy(value, bytes, size);
}

static uint32_t get_count(Reader *reader) {
  uint32_t count = 0;
  get(reader, &count, sizeof count);
  return count;
}

static const char *get_bytes(Reader *reader, uint32_t *count, size_t size) {
  const uint32_t found = get_count(reader);
  const char *bytes = found == NONE ? NULL : take(reader, found, size);
  if (bytes) *count = found;
  return bytes;
}

static void *get_list(Reader *reader, Arena *arena, uint32_t *count, size_t size) {
  const char *bytes = get_bytes(reader, count, size);
  return bytes ? arena_copy(arena, bytes, *count, size) : NULL;
}

static const char *get_text(Reader *reader) {
  uint32_t size = 0;
  const char *text = get_bytes(reader, &size, 1);
  reader->broken |= text && (size == 0 || text[size - 1] != 0);
  return reader->broken ? NULL : text;
}

void request_write(FILE *stream, const Request *request) {
  put_text(stream, request->folder);
  put_text(stream, request->path);
  put_list(stream, request->text, request->size, 1);
  fwrite(&request->rate, sizeof request->rate, 1, stream);
  fwrite(&request->limits.seconds, sizeof request->limits.seconds, 1, stream);
  put_count(stream, request->limits.megabytes);
}

bool request_read(Bytes bytes, Request *request) {
  Reader reader = {.next = bytes.data, .left = bytes.size};
  uint32_t size = 0;
  request->folder = get_text(&reader);
  request->path = get_text(&reader);
  request->text = get_bytes(&reader, &size, 1);
  request->size = size;
  get(&reader, &request->rate, sizeof request->rate);
  get(&reader, &request->limits.seconds, sizeof request->limits.seconds);
  request->limits.megabytes = get_count(&reader);
  return !reader.broken;
}

void reply_write_file(FILE *stream, const char *path) {
  put_count(stream, FILE_RECORD);
  put_text(stream, path);
  fflush(stream);  // the load may never end
}

static void put_node(FILE *stream, const Node *node, const char *previous_file) {
  uint32_t type = 0;
  while (node_types[type] != node->type) type++;
  put_count(stream, type);
  put_count(stream, node->clock);
  put_count(stream, node->location.line);
  put_text(stream, node->location.file == previous_file ? NULL : node->location.file);
  put_text(stream, node->name);
  put_text(stream, node->maker);
  put_count(stream, node->same_call);
  for (uint32_t i = 0; i < node->type->parameter_count; i++) {
    const Argument *argument = &node->arguments[i];
    put_count(stream, argument->given);
    if (!argument->given) continue;
    fwrite(&argument->source, sizeof(Source), 1, stream);
    put_text(stream, argument->text);
    put_list(stream, argument->numbers, argument->count, sizeof(double));
    put_list(stream, argument->sources, argument->count, sizeof(Source));
  }
}

void reply_write_graph(FILE *stream, const Graph *graph, uint32_t warnings) {
  put_count(stream, GRAPH_RECORD);
  put_count(stream, warnings);
  put_count(stream, graph->nodes.count);
  for (uint32_t n = 0; n < graph->nodes.count; n++)
    put_node(stream, &graph->nodes.items[n], n ? graph->nodes.items[n - 1].location.file : NULL);
  put_list(stream, graph->outputs.items, graph->outputs.count, sizeof(Source));
}

static const char *get_copied_text(Reader *reader, Arena *arena) {
  const char *text = get_text(reader);
  return text ? arena_string(arena, text) : NULL;
}

static void get_argument(Reader *reader, Arena *arena, Argument *argument) {
  argument->given = get_count(reader) != 0;
  if (!argument->given) return;
  get(reader, &argument->source, sizeof(Source));
  argument->text = get_copied_text(reader, arena);
  argument->numbers = get_list(reader, arena, &argument->count, sizeof(double));
  argument->sources = get_list(reader, arena, &argument->count, sizeof(Source));
  reader->broken |= argument->numbers && argument->sources;
}

// The nodes of one file share one pointer to its name, that of the first among them.
static const char *get_file(Reader *reader, Graph *graph, HashTable *first_nodes) {
  const char *file = get_text(reader);
  const uint32_t count = graph->nodes.count;
  if (!file) return count ? graph->nodes.items[count - 1].location.file : graph->path;
  if (strcmp(file, graph->path) == 0) return graph->path;
  uint32_t *first = hash_slot(&graph->arena, first_nodes, hash_text(0, file));
  if (*first != NONE) return graph->nodes.items[*first].location.file;
  *first = count;
  return arena_string(&graph->arena, file);
}

static void get_node(Reader *reader, Graph *graph, HashTable *first_nodes) {
  const uint32_t type = get_count(reader), clock = get_count(reader), line = get_count(reader);
  reader->broken |= type >= node_type_count || !node_types[type]->emit;
  if (reader->broken) return;
  const Location location = {get_file(reader, graph, first_nodes), line};
  const uint32_t index = graph_add(graph, node_types[type], location);
  Node *node = &graph->nodes.items[index];
  node->clock = (uint8_t)clock;
  node->name = get_copied_text(reader, &graph->arena);
  node->maker = get_copied_text(reader, &graph->arena);
  node->same_call = get_count(reader) && index > 0;
  for (uint32_t i = 0; i < node->type->parameter_count; i++)
    get_argument(reader, &graph->arena, &node->arguments[i]);
}

static bool sources_exist(const Graph *graph, const Source *sources, uint32_t count) {
  for (uint32_t i = 0; sources && i < count; i++) {
    if (sources[i].node == NONE) continue;
    if (sources[i].node >= graph->nodes.count) return false;
    if (sources[i].output >= node_type_outputs(graph->nodes.items[sources[i].node].type))
      return false;
  }
  return true;
}

static bool is_sound(const Graph *graph) {
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    const Node *node = &graph->nodes.items[n];
    for (uint32_t i = 0; i < node->type->parameter_count; i++) {
      const Argument *argument = &node->arguments[i];
      if (!sources_exist(graph, &argument->source, 1) ||
          !sources_exist(graph, argument->sources, argument->count))
        return false;
    }
  }
  return sources_exist(graph, graph->outputs.items, graph->outputs.count);
}

static bool get_graph(Reader *reader, Graph *graph) {
  jmp_buf no_memory;
  if (setjmp(no_memory)) return false;
  graph->arena.escape = &no_memory;
  HashTable first_nodes = {0};
  for (uint32_t count = get_count(reader); count > 0 && !reader->broken; count--)
    get_node(reader, graph, &first_nodes);
  graph->outputs.items = get_list(reader, &graph->arena, &graph->outputs.count, sizeof(Source));
  graph->outputs.capacity = graph->outputs.count;
  graph->arena.escape = NULL;
  return !reader->broken && is_sound(graph);
}

void file_list_add(FileList *files, const char *path) {
  for (uint32_t i = 0; i < files->paths.count; i++)
    if (strcmp(files->paths.items[i], path) == 0) return;
  const char *copy = arena_string(&files->arena, path);
  PUSH(&files->arena, files->paths, copy);
}

Graph *reply_read(Bytes bytes, const Request *request, FileList *files, Report *report) {
  Reader reader = {.next = bytes.data, .left = bytes.size};
  uint32_t record;
  while ((record = get_count(&reader)) == FILE_RECORD) {
    const char *path = get_text(&reader);
    if (path && files) file_list_add(files, path);
  }
  if (record != GRAPH_RECORD) return NULL;
  report->warnings += get_count(&reader);
  Graph *graph = graph_create(request->path, request->rate);
  if (graph && get_graph(&reader, graph)) return graph;
  graph_destroy(graph);
  return NULL;
}
