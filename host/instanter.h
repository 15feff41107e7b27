/* libinstanter: plays Instanter patches inside another program.
 *
 * No function prints, aborts or changes a signal handler. Engines share nothing, so a process may
 * run any number. Each has one control thread and one audio thread, which may be the same, and each
 * section below says which of them may call it. */
#ifndef INSTANTER_H
#define INSTANTER_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Instanter Instanter;

/* Such as "1.1.0". */
const char *instanter_version(void);

/* ---- The control thread: loading ---- */

enum {
  /* A save of the patch, or of a file that it reads, loads it again. */
  INSTANTER_WATCH = 1,
  /* For rendering with no deadline: a load waits for native code, and a signal that runs away ends
   * all sound. Otherwise only the part that ran away is muted, until it behaves. */
  INSTANTER_OFFLINE = 2
};

/* A silent engine, at a rate from 1,000 to 3,072,000 Hz. NULL with errno set. */
Instanter *instanter_create(double rate, unsigned flags);

/* Once the audio thread has left it. Takes NULL. */
void instanter_destroy(Instanter *engine);

/* Loads a Lua patch or a SPICE netlist, and crossfades to it: nodes that the last one had too keep
 * their state. If it fails, the old one plays on, and `instanter_poll` tells why. With
 * INSTANTER_WATCH the path is watched from now on, even if no file is there yet. */
bool instanter_load(Instanter *engine, const char *path);

/* The same, as if the file at `path` held `text`; nothing is watched. The path names the patch in
 * messages, and its modules and sound files are looked for beside it. */
bool instanter_load_text(Instanter *engine, const char *text, const char *path);

/* ---- The control thread: events ---- */

typedef enum {
  INSTANTER_LOADED, /* a new patch is going to the audio thread */
  INSTANTER_ERROR,  /* a load failed */
  INSTANTER_NOTE,   /* a warning, or what a patch printed as it loaded */
  INSTANTER_FAULT   /* a signal ran away, or a loop has no solution */
} InstanterEventKind;

typedef struct {
  InstanterEventKind kind;
  const char *text; /* whole lines for the user, such as "wah.lua:3: ')' expected\n" */
} InstanterEvent;

/* Does what is due: notices saves, passes on patches that have loaded, and frees those that have
 * faded out. Gives the next event, valid until the next call, or NULL. It does not wait. Call it
 * until NULL, every few milliseconds or between blocks. */
const InstanterEvent *instanter_poll(Instanter *engine);

/* Starts a thread that polls until the engine is destroyed, and passes each event to `handler`,
 * unless that is NULL. It is the control thread from now on: only the handler may load or describe.
 * `instanter_destroy` stays the caller's. False with errno set. */
typedef void InstanterHandler(void *context, const InstanterEvent *event);
bool instanter_attend(Instanter *engine, InstanterHandler *handler, void *context);

/* ---- The control thread: the last patch that loaded ---- */

size_t instanter_inputs(const Instanter *engine);
size_t instanter_outputs(const Instanter *engine);
bool instanter_takes_midi(const Instanter *engine);

/* The frames by which the outputs lag the inputs, through `oversample` or a lookahead. */
double instanter_latency(const Instanter *engine);

typedef struct {
  const char *name;
  const char *unit;         /* "" if it has none */
  double initial, min, max; /* the ends may be infinite */
  bool logarithmic;
} InstanterParam;

/* Its params, counted from 0; NULL past the last. Valid until the next load or poll. */
const InstanterParam *instanter_param(const Instanter *engine, size_t index);

/* ---- Any thread: controls ----
 *
 * These allocate nothing, lock nothing and do no I/O. `frame` counts from the start of the next
 * block, and may lie beyond it. What is sent for one frame acts in the order of sending. False if
 * 4,096 are waiting already. */

/* Glides a param to a value, within its range. If the patch has no such param, the value waits for
 * one that does. */
bool instanter_set(Instanter *engine, const char *name, double value, size_t frame);

/* One MIDI message, with its status byte. System messages are passed over. */
bool instanter_midi(Instanter *engine, const unsigned char *bytes, size_t count, size_t frame);

/* ---- The audio thread ----
 *
 * Any number of frames, with a buffer for each channel; an output may be the same buffer as an
 * input. A missing input is silent, but a lone one feeds all. A mono patch plays on the first two
 * outputs. The output is finite. These allocate nothing, lock nothing and do no I/O. */

void instanter_process(Instanter *engine, const float *const *inputs, size_t input_count,
                       float *const *outputs, size_t output_count, size_t frames);
void instanter_process_double(Instanter *engine, const double *const *inputs, size_t input_count,
                              double *const *outputs, size_t output_count, size_t frames);

#ifdef __cplusplus
}
#endif

#endif
