#include "cli/live/audio/recorder.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>
#include <uv.h>

#include "cli/files/sound_writer.h"
#include "cli/live/held_report.h"

enum {
  RING_SECONDS = 10,       // that the disk may stall for
  RING_SAMPLES = 1 << 23,  // at most, however many the channels
  CHUNK_SAMPLES = 1 << 14,
  NAP_MILLISECONDS = 20,
};

struct Recorder {
  SoundWriter *writer;  // NULL once stopped
  Ring ring;
  uv_thread_t thread;
  HeldReport messages;
  atomic_bool stopping, failed;
  bool keep_old_file;  // there is one, and no sound has come to take its place
  double chunk[CHUNK_SAMPLES];
};

static void run(void *context) {
  Recorder *recorder = context;
  const size_t most = sizeof recorder->chunk / recorder->ring.item_size;
  while (!recorder->failed) {
    const bool last = recorder->stopping;
    const size_t frames = ring_read(&recorder->ring, recorder->chunk, most);
    if (frames) {
      recorder->keep_old_file = false;
      recorder->failed = !sound_writer_write(recorder->writer, recorder->chunk, frames,
                                             &recorder->messages.report);
    }
    if (frames == most) continue;
    if (last) return;
    uv_sleep(NAP_MILLISECONDS);
  }
}

Recorder *recorder_create(const char *path, const SoundSpec *spec, Report *report) {
  const double frames = fmin(RING_SECONDS * spec->rate, (double)RING_SAMPLES / spec->channels);
  SoundWriter *writer = sound_writer_open(path, spec, report);
  if (!writer) return NULL;
  Recorder *recorder = calloc(1, sizeof *recorder);
  if (recorder && ring_create(&recorder->ring, spec->channels * sizeof(double), (size_t)frames)) {
    recorder->writer = writer;
    recorder->keep_old_file = access(path, F_OK) == 0;
    held_report_open(&recorder->messages);
    if (uv_thread_create(&recorder->thread, run, recorder) == 0) return recorder;
    held_report_close(&recorder->messages, NULL);
  }
  report_error(report, (Location){path, 0}, "cannot record: out of memory");
  sound_writer_discard(writer);
  recorder_destroy(recorder);
  return NULL;
}

void recorder_destroy(Recorder *recorder) {
  if (recorder) ring_destroy(&recorder->ring);
  free(recorder);
}

Ring *recorder_ring(Recorder *recorder) { return &recorder->ring; }

bool recorder_is_failing(const Recorder *recorder) { return recorder->writer && recorder->failed; }

bool recorder_stop(Recorder *recorder, Report *report) {
  if (!recorder->writer) return !recorder->failed;
  recorder->stopping = true;
  uv_thread_join(&recorder->thread);
  held_report_close(&recorder->messages, report);
  if (recorder->failed || recorder->keep_old_file)
    sound_writer_discard(recorder->writer);
  else
    recorder->failed = !sound_writer_finish(recorder->writer, report);
  recorder->writer = NULL;
  return !recorder->failed;
}
