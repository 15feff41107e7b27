#include "host/samples.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <uv.h>

#include "engine/base/hash.h"
#include "host/strips.h"
#include "nodes/sources/sample.h"

struct Sample {
  Sample *next;
  uint64_t key;  // of the file's identity, size and times, and of all that was asked for
  Strips strips;
  Shared *shared;  // its numbers
  bool used;       // by the graph that is being filled
};

typedef struct {
  SampleCache *cache;
  Graph *graph;
  FileList *files;
  Report *report;
  size_t room;  // frames that the patch may still use
} Filling;

typedef struct {
  SoundRequest sound;
  StripPlan plan;
} Request;

static bool refuse(const Filling *filling, const Request *request, const char *reason) {
  report_error(filling->report, request->sound.where, "cannot read '%s': %s", request->sound.path,
               reason);
  return false;
}

static bool refuse_length(const Filling *filling, const Request *request) {
  report_error(filling->report, request->sound.where,
               "'%s' takes the patch past the limit of %d frames in all its samples (%.0f minutes)",
               request->sound.path, MOST_SAMPLE_FRAMES,
               MOST_SAMPLE_FRAMES / request->plan.rate / 60);
  return false;
}

static bool find_key(const Filling *filling, const Request *request, uint64_t *key) {
  uv_fs_t lookup;
  const int error = uv_fs_stat(NULL, &lookup, request->sound.path, NULL);
  const uv_stat_t status = lookup.statbuf;
  uv_fs_req_cleanup(&lookup);
  if (error) return refuse(filling, request, strerror(-error));
  const uint64_t words[] = {status.st_dev,
                            status.st_ino,
                            status.st_size,
                            (uint64_t)status.st_ctim.tv_sec,
                            (uint64_t)status.st_ctim.tv_nsec,
                            (uint64_t)status.st_mtim.tv_sec,
                            request->sound.channel,
                            request->plan.loop,
                            request->plan.first_level,
                            request->plan.last_level};
  *key = hash_number(hash_number(0, request->sound.rate), request->plan.rate);
  for (size_t i = 0; i < COUNT_OF(words); i++) *key = hash_mix(*key, words[i]);
  return true;
}

static bool needs_strips(const StripPlan *plan) { return plan->loop || plan->last_level; }

// Asks for less where the file or the memory cannot give it.
static StripPlan settle_plan(const Filling *filling, const Request *request, Recording *recording) {
  StripPlan plan = request->plan;
  SoundLoop *loop = &recording->loop;
  if (loop->end > recording->count) loop->end = (uint32_t)recording->count;
  if (plan.loop == LOOP_POINTS && loop->start >= loop->end) {
    report_warning(filling->report, request->sound.where,
                   "'%s' marks no loop, so all of it repeats", request->sound.path);
    plan.loop = LOOP_WHOLE;
  }
  if (plan.last_level > plan.first_level && strips_size(recording, &plan) > (double)filling->room) {
    report_warning(filling->report, request->sound.where,
                   "'%s' is too long to keep free of aliases at a speed that moves above 1",
                   request->sound.path);
    plan.last_level = plan.first_level;
  }
  return plan;
}

static bool make_strips(const Filling *filling, const Request *request, Recording *recording,
                        Strips *strips) {
  const double ratio = request->plan.rate / recording->rate;
  if (fmax(ratio, 1 / ratio) > MOST_RESAMPLING)
    return refuse(filling, request, "its rate is too far from the patch's");
  const StripPlan plan = settle_plan(filling, request, recording);
  if (strips_size(recording, &plan) > (double)filling->room) return refuse_length(filling, request);
  return strips_make(strips, recording, &plan) || refuse(filling, request, "out of memory");
}

static bool decode(const Filling *filling, const Request *request, Strips *strips) {
  filling->cache->decodings++;
  Recording recording;
  bool done = recording_read(&recording, &request->sound, filling->room, filling->report);
  if (done && recording.count > filling->room) done = refuse_length(filling, request);
  if (!needs_strips(&request->plan)) {
    *strips = (Strips){recording.frames, recording.count, 0};
    return done;
  }
  done = done && make_strips(filling, request, &recording, strips);
  free(recording.frames);
  return done;
}

static void sample_destroy(Sample *sample) {
  shared_release(sample->shared);
  free(sample);
}

typedef struct {
  const Filling *filling;
  const Request *request;
  Strips strips;
  bool done;
} Decoding;

static void run_decoding(void *context) {
  Decoding *decoding = context;
  decoding->done = decode(decoding->filling, decoding->request, &decoding->strips);
}

static Sample *sample_create(const Filling *filling, const Request *request) {
  // libsndfile and libsoxr keep some state for the whole process, and there may be other engines.
  static pthread_mutex_t libraries = PTHREAD_MUTEX_INITIALIZER;
  Decoding decoding = {filling, request, .done = false};
  pthread_mutex_lock(&libraries);
  if (!arena_try(run_decoding, &decoding)) refuse(filling, request, "out of memory");
  pthread_mutex_unlock(&libraries);
  const Strips strips = decoding.strips;
  const bool decoded = decoding.done;
  Shared *shared = shared_create(strips.numbers);
  Sample *sample = decoded && shared ? malloc(sizeof *sample) : NULL;
  if (sample) {
    *sample = (Sample){.strips = strips, .shared = shared};
    return sample;
  }
  if (decoded) refuse(filling, request, "out of memory");
  shared_release(shared);
  return NULL;
}

static Sample *fetch(const Filling *filling, const Request *request) {
  uint64_t key = 0;
  if (!find_key(filling, request, &key)) return NULL;
  for (Sample *known = filling->cache->samples; known; known = known->next)
    if (known->key == key) return known;
  Sample *sample = sample_create(filling, request);
  if (!sample) return NULL;
  sample->key = key;
  sample->next = filling->cache->samples;
  return filling->cache->samples = sample;
}

static double number_or_0(const Node *node, const char *name) {
  const Argument *argument = node_argument(node, name);
  return argument ? argument->source.number : 0;
}

// A steady speed needs only the first level that is dull enough.
static StripPlan plan_for(const Node *node, double rate) {
  StripPlan plan = {.rate = rate};
  if (node->type != &sample_node) return plan;
  if (number_or_0(node, "loop")) plan.loop = LOOP_WHOLE;
  if (number_or_0(node, "loop_points")) plan.loop = LOOP_POINTS;
  const Source speed = node_argument(node, "speed")->source;
  const double level = ceil(LEVELS_AN_OCTAVE * log2(fmax(fabs(speed.number), 1)) - 1e-9);
  plan.first_level = speed.node == NONE ? (uint32_t)fmin(fmax(level, 0), LAST_LEVEL) : 0;
  plan.last_level = speed.node == NONE ? plan.first_level : LAST_LEVEL;
  return plan;
}

static Request request_for(const Filling *filling, const Node *node, const char *name) {
  Graph *graph = filling->graph;
  const char *other = NULL, *path = sound_locate(&graph->arena, graph->path, name, &other);
  if (filling->files) file_list_add(filling->files, path);
  if (filling->files && other) file_list_add(filling->files, other);
  const StripPlan plan = plan_for(node, ldexp(graph->rate, node->clock));
  const bool as_it_is = needs_strips(&plan) || number_or_0(node, "native");
  const uint32_t channel = (uint32_t)fmin(fmax(number_or_0(node, "channel"), 1), UINT32_MAX);
  return (Request){{path, channel, as_it_is ? 0 : plan.rate, node->location}, plan};
}

static bool fill(Filling *filling, const Node *node, Argument *argument) {
  Graph *graph = filling->graph;
  const Request request = request_for(filling, node, argument->text);
  Sample *sample = fetch(filling, &request);
  if (!sample) return false;
  if (!sample->used) {
    if (sample->strips.count > filling->room) return refuse_length(filling, &request);
    filling->room -= sample->strips.count;
    PUSH(&graph->arena, graph->shared, shared_hold(sample->shared));
    sample->used = true;
  }
  argument->numbers = sample->strips.numbers;
  argument->count = (uint32_t)sample->strips.count;
  argument->source.number = (double)sample->strips.index;
  return true;
}

// Drops the samples that the last graph did not use.
static void sweep(SampleCache *cache) {
  for (Sample **link = &cache->samples; *link;) {
    Sample *sample = *link;
    if (sample->used) {
      sample->used = false;
      link = &sample->next;
    } else {
      *link = sample->next;
      sample_destroy(sample);
    }
  }
}

static bool names_a_sound(const Node *node, uint32_t parameter) {
  const Takes takes = node->type->parameters[parameter].takes;
  return (takes == TAKES_SOUND || takes == TAKES_CONTENTS) && node->arguments[parameter].text;
}

bool samples_fill(SampleCache *cache, Graph *graph, FileList *files, Report *report) {
  Filling filling = {cache, graph, files, report, MOST_SAMPLE_FRAMES};
  bool filled = true;
  for (uint32_t n = 0; n < graph->nodes.count && filled; n++) {
    const Node *node = &graph->nodes.items[n];
    for (uint32_t p = 0; p < node->type->parameter_count && filled; p++)
      if (names_a_sound(node, p)) filled = fill(&filling, node, &node->arguments[p]);
  }
  sweep(cache);
  return filled;
}

void samples_free(SampleCache *cache) { sweep(cache); }
