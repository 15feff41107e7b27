#include "cli/live/audio/stream.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "cli/live/audio/systems.h"

enum { PERIODS_AHEAD = 2, CAPTURE_PERIODS = 16, NAP_MILLISECONDS = 1 };

// The stream's threads

static int on_playback(const void *input, void *output, unsigned long frames,
                       const PaStreamCallbackTimeInfo *time, PaStreamCallbackFlags flags,
                       void *context) {
  (void)time;
  Stream *stream = context;
  bool dropped_out = flags & (paOutputUnderflow | paInputOverflow);
  if (stream->inlet.block) {
    dropped_out |= !inlet_read(&stream->inlet);
    input = stream->inlet.block;
  } else if (flags & paInputUnderflow) {
    dropped_out |= stream->input_began;
  } else {
    stream->input_began = true;
  }
  master_process(stream->master, input, output, frames, dropped_out);
  return paContinue;
}

// With a callback, PortAudio would spin on the PulseAudio plugin whenever a fragment is half read.
static void run_capture(void *context) {
  Stream *stream = context;
  Inlet *inlet = &stream->inlet;
  const struct sched_param lowest = {.sched_priority = sched_get_priority_min(SCHED_FIFO)};
  pthread_setschedparam(pthread_self(), SCHED_FIFO, &lowest);  // if it has the right
  float *frames = calloc(inlet->period, inlet->ring.item_size);
  PaError error = frames ? Pa_StartStream(stream->capture) : paInsufficientMemory;
  while (stream->capturing && (!error || error == paInputOverflowed)) {
    const long ready = Pa_GetStreamReadAvailable(stream->capture);
    const unsigned long count = ready < (long)inlet->period ? (unsigned long)ready : inlet->period;
    error = ready > 0 ? Pa_ReadStream(stream->capture, frames, count) : (PaError)ready;
    if (ready > 0)
      inlet_write(inlet, frames, count);
    else
      uv_sleep(NAP_MILLISECONDS);
  }
  free(frames);
  stream->finished = true;
}

static void on_finished(void *context) {
  Stream *stream = context;
  stream->finished = true;
}

// The driver's thread

static PaStreamParameters parameters(const Stream *stream, PaDeviceIndex index, uint32_t count) {
  const double own = Pa_GetDeviceInfo(stream->choice->output)->defaultLowOutputLatency;
  const double asked = PERIODS_AHEAD * stream->period / stream->choice->rate;
  return (PaStreamParameters){index, (int)count, paFloat32, asked > 0 ? asked : own, NULL};
}

// PortAudio cannot keep two of a sound server's streams in step. On PulseAudio it gives up when the
// plugin does not know its delay yet, and on PipeWire it spins for good once the input is ahead.
static bool input_runs_apart(const Choice *choice) {
  return choice_system(choice) == paALSA &&
         (server_may_be_behind(Pa_GetDeviceInfo(choice->input)->name) ||
          server_may_be_behind(Pa_GetDeviceInfo(choice->output)->name));
}

static PaError start_playback(Stream *stream, const PaStreamParameters *in) {
  const Choice *choice = stream->choice;
  const PaStreamParameters out = parameters(stream, choice->output, stream->channels.outputs);
  PaStream *opened = NULL;
  const PaError error =
      Pa_OpenStream(&opened, in, &out, choice->rate, stream->period, paNoFlag, on_playback, stream);
  if (error) return error;
  stream->playback = opened;
  Pa_SetStreamFinishedCallback(opened, on_finished);
  // JACK and Core Audio do this by themselves. Without the right to it, nothing changes.
  const AnyFunction real_time = driver_function("PaAlsa_EnableRealtimeScheduling");
  if (real_time && choice_system(choice) == paALSA)
    ((void (*)(PaStream *, int))real_time)(opened, 1);
  return Pa_StartStream(opened);
}

// Its buffer is emptied at once, so a long one adds no latency, and takes in a server's bursts.
static PaError start_capture(Stream *stream, PaStreamParameters in) {
  const AnyFunction set_periods = driver_function("PaAlsa_SetNumPeriods");
  if (set_periods) ((PaError(*)(int))set_periods)(CAPTURE_PERIODS);
  in.suggestedLatency = (CAPTURE_PERIODS - 1) * stream->period / stream->choice->rate;
  if (!inlet_create(&stream->inlet, stream->channels.inputs, stream->period))
    return paInsufficientMemory;
  PaStream *opened = NULL;
  const PaError error =
      Pa_OpenStream(&opened, &in, NULL, stream->choice->rate, stream->period, paNoFlag, NULL, NULL);
  if (error) return error;
  stream->capture = opened;
  stream->capturing = true;
  if (uv_thread_create(&stream->capture_thread, run_capture, stream) == 0) return paNoError;
  stream->capturing = false;
  return paInsufficientMemory;
}

static PaError start(Stream *stream) {
  if (!stream->channels.inputs) return start_playback(stream, NULL);
  const PaStreamParameters in = parameters(stream, stream->choice->input, stream->channels.inputs);
  if (!input_runs_apart(stream->choice)) return start_playback(stream, &in);
  const PaError error = start_capture(stream, in);
  return error ? error : start_playback(stream, NULL);
}

void stream_start(void *context) {
  Stream *stream = context;
  stream->finished = stream->input_began = stream->stalled = false;
  const Choice *choice = stream->choice;
  const bool jack = choice_system(choice) == paJACK;
  if (jack) stream->latency = jack_latency(Pa_GetDeviceInfo(choice->output)->name) / choice->rate;
  stream->error = start(stream);
  if (stream->error)
    stream_stop(stream);
  else if (!jack)
    stream->latency = Pa_GetStreamInfo(stream->playback)->outputLatency;
}

void stream_stop(void *context) {
  Stream *stream = context;
  if (stream->playback && !stream->stalled) Pa_StopStream(stream->playback);
  if (stream->playback) Pa_CloseStream(stream->playback);  // which aborts one that still runs
  if (atomic_exchange(&stream->capturing, false)) uv_thread_join(&stream->capture_thread);
  if (stream->capture) Pa_CloseStream(stream->capture);
  stream->playback = stream->capture = NULL;
  inlet_destroy(&stream->inlet);
  stream->finished = true;
}

const char *stream_failure(const Stream *stream) {
  const bool from_alsa =
      stream->error == paUnanticipatedHostError && choice_system(stream->choice) == paALSA;
  const long code = from_alsa ? Pa_GetLastHostErrorInfo()->errorCode : 0;
  if (stream->error == paDeviceUnavailable || code == -EBUSY) return "it is busy";
  return code < 0 ? strerror((int)-code) : Pa_GetErrorText(stream->error);
}
