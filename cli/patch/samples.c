#include "cli/patch/samples.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <uv.h>

#include "engine/base/hash.h"
#include "engine/base/path.h"
#include "sound/reader.h"

struct Sample {
  Sample *next;
  uint64_t key;  // of the file's identity, size and times, the channel and the rate
  double *numbers;
  uint32_t count;
  const double *copy;  // in the graph that is being filled, which may outlive the cache; or NULL
};

typedef struct {
  SampleCache *cache;
  Graph *graph;
  FileList *files;
  Report *report;
  size_t room;  // frames that the patch may still use
} Filling;

typedef struct {
  const char *path;
  uint32_t channel;  // from 1
  double rate;
  Location where;
} Request;

static bool refuse(const Filling *filling, const Request *request, const char *reason) {
  report_error(filling->report, request->where, "cannot read '%s': %s", request->path, reason);
  return false;
}

static bool refuse_length(const Filling *filling, const Request *request) {
  report_error(filling->report, request->where,
               "'%s' takes the patch past the limit of %d frames in all its samples (%.0f minutes)",
               request->path, MOST_SAMPLE_FRAMES, MOST_SAMPLE_FRAMES / request->rate / 60);
  return false;
}

static bool find_key(const Filling *filling, const Request *request, uint64_t *key) {
  uv_fs_t lookup;
  const int error = uv_fs_stat(NULL, &lookup, request->path, NULL);
  const uv_stat_t status = lookup.statbuf;
  uv_fs_req_cleanup(&lookup);
  if (error) return refuse(filling, request, strerror(-error));
  if (!S_ISREG(status.st_mode)) return refuse(filling, request, "it is not a regular file");
  const uint64_t words[] = {status.st_dev,
                            status.st_ino,
                            status.st_size,
                            (uint64_t)status.st_ctim.tv_sec,
                            (uint64_t)status.st_ctim.tv_nsec,
                            (uint64_t)status.st_mtim.tv_sec,
                            request->channel};
  *key = hash_number(0, request->rate);
  for (size_t i = 0; i < COUNT_OF(words); i++) *key = hash_mix(*key, words[i]);
  return true;
}

// A header's length may be false, so the buffer grows with what really comes.
static bool read_all(const Filling *filling, const Request *request, SoundReader *reader,
                     Sample *sample) {
  for (size_t capacity = 0; sample->count == capacity;) {
    if (capacity > filling->room) return refuse_length(filling, request);
    capacity = capacity ? 2 * capacity : 4096;
    if (capacity > filling->room) capacity = filling->room + 1;
    double *grown = realloc(sample->numbers, capacity * sizeof *grown);
    if (!grown) return refuse(filling, request, "out of memory");
    sample->numbers = grown;
    double *end = grown + sample->count;
    size_t got = 0;
    if (!sound_reader_read(reader, &end, capacity - sample->count, &got)) return false;
    sample->count += (uint32_t)got;
  }
  return sample->count > 0 || refuse(filling, request, "it holds no sound");
}

static bool decode(const Filling *filling, const Request *request, Sample *sample) {
  filling->cache->decodings++;
  SoundReader *reader = sound_reader_open(request->path, request->where, filling->report);
  if (!reader) return false;
  const uint32_t index = sound_reader_info(reader).channels == 1 ? 0 : request->channel - 1;
  const bool done = sound_reader_has_channel(reader, request->channel, request->where) &&
                    sound_reader_select(reader, index, 1, request->rate) &&
                    read_all(filling, request, reader, sample);
  sound_reader_close(reader);
  return done;
}

static void sample_destroy(Sample *sample) {
  if (sample) free(sample->numbers);
  free(sample);
}

static Sample *fetch(const Filling *filling, const Request *request) {
  uint64_t key = 0;
  if (!find_key(filling, request, &key)) return NULL;
  for (Sample *known = filling->cache->samples; known; known = known->next)
    if (known->key == key) return known;
  Sample *sample = calloc(1, sizeof *sample);
  if (!(sample ? decode(filling, request, sample) : refuse(filling, request, "out of memory"))) {
    sample_destroy(sample);
    return NULL;
  }
  sample->key = key;
  sample->next = filling->cache->samples;
  return filling->cache->samples = sample;
}

// Beside the patch, else beside the file that the patch is a link to, as with `require`.
static const char *locate(const Filling *filling, const char *name) {
  Graph *graph = filling->graph;
  if (strcmp(name, "-") == 0) name = "./-";  // not standard input
  const char *path = path_beside(&graph->arena, graph->path, name);
  if (filling->files) file_list_add(filling->files, path);
  char target[PATH_MAX];
  if (access(path, F_OK) == 0 || !realpath(graph->path, target)) return path;
  const char *other = path_beside(&graph->arena, target, name);
  if (filling->files) file_list_add(filling->files, other);
  return access(other, F_OK) == 0 ? other : path;
}

static bool fill(Filling *filling, const Node *node, Argument *argument) {
  Graph *graph = filling->graph;
  const Argument *channel = node_argument(node, "channel");
  const Request request = {.path = locate(filling, argument->text),
                           .channel = channel ? (uint32_t)fmax(channel->source.number, 1) : 1,
                           .rate = ldexp(graph->rate, node->clock),
                           .where = node->location};
  Sample *sample = fetch(filling, &request);
  if (!sample) return false;
  if (!sample->copy) {
    if (sample->count > filling->room) return refuse_length(filling, &request);
    filling->room -= sample->count;
    sample->copy = arena_copy(&graph->arena, sample->numbers, sample->count, sizeof(double));
  }
  argument->numbers = sample->copy;
  argument->count = sample->count;
  return true;
}

// Drops the samples that the last graph did not use.
static void sweep(SampleCache *cache) {
  for (Sample **link = &cache->samples; *link;) {
    Sample *sample = *link;
    if (sample->copy) {
      sample->copy = NULL;
      link = &sample->next;
    } else {
      *link = sample->next;
      sample_destroy(sample);
    }
  }
}

bool samples_fill(SampleCache *cache, Graph *graph, FileList *files, Report *report) {
  Filling filling = {cache, graph, files, report, MOST_SAMPLE_FRAMES};
  bool filled = true;
  for (uint32_t n = 0; n < graph->nodes.count && filled; n++) {
    const Node *node = &graph->nodes.items[n];
    for (uint32_t p = 0; p < node->type->parameter_count && filled; p++)
      if (node->type->parameters[p].takes == TAKES_SOUND && node->arguments[p].text)
        filled = fill(&filling, node, &node->arguments[p]);
  }
  sweep(cache);
  return filled;
}

void samples_free(SampleCache *cache) { sweep(cache); }
