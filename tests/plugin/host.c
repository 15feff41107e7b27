#include "tests/plugin/host.h"

#include <dlfcn.h>
#include <lv2/atom/util.h>
#include <lv2/log/log.h>
#include <lv2/midi/midi.h>
#include <pthread.h>
#include <stdlib.h>

#define NEXT(Type, library, name) (__extension__(Type) dlsym(library, name))

enum { LONGEST_BLOCK = 4096, MIDI_EVENT = 1, OTHER_URI };

static _Thread_local bool inside_run;
static unsigned offences;

#if !SANITIZED && defined __GLIBC__
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *old, size_t size);
void __libc_free(void *old);

static void note_call(void) {
  if (inside_run) offences++;
}

void *malloc(size_t size) { return note_call(), __libc_malloc(size); }
void *calloc(size_t count, size_t size) { return note_call(), __libc_calloc(count, size); }
void *realloc(void *old, size_t size) { return note_call(), __libc_realloc(old, size); }
void free(void *old) { note_call(), __libc_free(old); }

int pthread_mutex_lock(pthread_mutex_t *mutex) {
  note_call();
  return NEXT(int (*)(pthread_mutex_t *), RTLD_NEXT, "pthread_mutex_lock")(mutex);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
#endif

unsigned hosted_offences(void) { return offences; }

static LV2_URID map_uri(LV2_URID_Map_Handle handle, const char *uri) {
  (void)handle;
  return strcmp(uri, LV2_MIDI__MidiEvent) == 0 ? MIDI_EVENT : OTHER_URI;
}

__attribute__((format(printf, 3, 0))) static int log_line(LV2_Log_Handle handle, LV2_URID type,
                                                          const char *format, va_list arguments) {
  (void)handle;
  (void)type;
  FILE *file = fopen("log", "a");
  require(file, "open the log");
  vfprintf(file, format, arguments);
  return fclose(file);
}

void plugin_build(const char *name, const char *patch, const char *options) {
  write_file(text_of("%s.lua", name), "%s", patch);
  const int status = shell("CC='" COMPILER "' CFLAGS='-O1 " FLAGS
                           "' \"$INSTANTER\" plugin %s.lua "
                           "-o %s.lv2 %s 2>build.log",
                           name, name, options);
  if (status != 0) fail_msg("%s", read_log("build.log"));
}

Hosted *hosted_open(const char *name, double rate, Shape shape) {
  static LV2_URID_Map map = {.map = map_uri};
  static LV2_Log_Log log = {.vprintf = log_line};
  const LV2_Feature *features[] = {&(LV2_Feature){LV2_URID__map, &map},
                                   &(LV2_Feature){LV2_LOG__log, &log}, NULL};
  Hosted *hosted = NEW(test_arena(), Hosted, 1);
  *hosted = (Hosted){.shape = shape, .block = 200};
  hosted->library = dlopen(text_of("./%s.lv2/plugin.so", name), RTLD_NOW);
  if (!hosted->library) fail_msg("%s", dlerror());
  const LV2_Descriptor *plugin =
      NEXT(LV2_Descriptor_Function, hosted->library, "lv2_descriptor")(0);
  hosted->descriptor = plugin;
  write_file("log", "%s", "");
  hosted->handle = plugin->instantiate(plugin, rate, "", features);
  if (!hosted->handle) return hosted;

  const uint32_t latency_port = shape.inputs + shape.outputs;
  plugin->connect_port(hosted->handle, latency_port, &hosted->latency);
  for (uint32_t i = 0; i < shape.params; i++)
    plugin->connect_port(hosted->handle, latency_port + 1 + shape.takes_midi + i,
                         &hosted->params[i]);
  plugin->activate(hosted->handle);
  return hosted;
}

void hosted_close(Hosted *hosted) {
  if (hosted->handle) hosted->descriptor->cleanup(hosted->handle);
  dlclose(hosted->library);
}

typedef struct {
  LV2_Atom_Sequence head;
  struct {
    LV2_Atom_Event head;
    unsigned char bytes[8];
  } events[16];
} Sequence;

static void gather_events(Hosted *hosted, uint32_t first, uint32_t frames, Sequence *sequence) {
  *sequence = (Sequence){.head.atom.size = sizeof sequence->head.body};
  for (size_t i = 0; hosted->events && hosted->events->bytes[0]; hosted->events++, i++) {
    const Event *event = hosted->events;
    if (event->frame >= first + frames) return;
    sequence->events[i].head = (LV2_Atom_Event){{event->frame - first}, {3, MIDI_EVENT}};
    memcpy(sequence->events[i].bytes, event->bytes, 3);
    sequence->head.atom.size += sizeof sequence->events[i];
  }
}

Signal hosted_run(Hosted *hosted, Signal x) {
  static float buffers[MOST_PORTS][LONGEST_BLOCK];
  static Sequence sequence;
  const Shape shape = hosted->shape;
  const LV2_Descriptor *plugin = hosted->descriptor;
  for (uint32_t c = 0; c < shape.inputs; c++) plugin->connect_port(hosted->handle, c, buffers[c]);
  for (uint32_t c = 0; c < shape.outputs; c++) {
    plugin->connect_port(hosted->handle, shape.inputs + c, buffers[shape.outputs - 1 - c]);
    hosted->outputs[c] = silence(x.count);
  }
  if (shape.takes_midi)
    plugin->connect_port(hosted->handle, shape.inputs + shape.outputs + 1, &sequence);

  for (uint32_t first = 0; first < x.count; first += hosted->block) {
    const uint32_t frames = x.count - first < hosted->block ? x.count - first : hosted->block;
    for (uint32_t c = 0; c < shape.inputs; c++)
      for (uint32_t i = 0; i < frames; i++) buffers[c][i] = (float)x.samples[first + i];
    gather_events(hosted, first, frames, &sequence);
    inside_run = true;
    plugin->run(hosted->handle, frames);
    inside_run = false;
    for (uint32_t c = 0; c < shape.outputs; c++)
      for (uint32_t i = 0; i < frames; i++)
        hosted->outputs[c].samples[first + i] = buffers[shape.outputs - 1 - c][i];
  }
  hosted->events = NULL;
  return hosted->outputs[0];
}
