// instanter render: streams a patch into a sound file, a chunk at a time.
#include <math.h>
#include <string.h>

#include "cli/command.h"
#include "cli/files/sound_writer.h"
#include "cli/offline/progress.h"
#include "cli/offline/timeline.h"
#include "cli/patch/examples.h"
#include "cli/patch/loader.h"
#include "cli/patch/settings.h"
#include "host/ports.h"
#include "sound/reader.h"

enum { CHUNK = 4096, DEFAULT_SECONDS = 10, MIDI_TAIL_SECONDS = 2 };

typedef struct {
  Arena arena;
  const Options *options;
  Report *report;
  Progress progress;
  double rate;
  Loader *loader;
  SoundReader *reader;  // NULL without -i
  uint32_t inputs;      // the channels that are read from it
  Timeline timeline;
  SoundWriter *writer;
  bool follows_input;  // the render ends where the input does
  uint64_t frames;     // its length; if it follows the input, a bound, or 0 for none
  double peak;
} Render;

static bool open_input(Render *render) {
  const Options *options = render->options;
  if (!options->input) return true;
  render->reader = sound_reader_open(options->input, (Location){0}, render->report);
  if (!render->reader) return false;
  if (options->given[OPTION_RATE]) return true;
  render->rate = sound_reader_info(render->reader).rate;
  if (render->rate >= LOWEST_RATE && render->rate <= HIGHEST_RATE) return true;
  report_error(render->report, (Location){options->input, 0},
               "a rate of %.0f Hz is outside %d to %d Hz; resample it with --rate", render->rate,
               LOWEST_RATE, HIGHEST_RATE);
  return false;
}

static bool input_serves(const Render *render, const Program *program) {
  const Equations *equations = program_equations(program);
  for (Value value = 0; value < equations->list.count; value++) {
    const Equation *input = equation(equations, value);
    if (input->op != OP_INPUT) continue;
    const Location where = program_graph(program)->nodes.items[input->node].location;
    if (!render->reader) {
      report_note(render->report, where, "input() is silent without -i FILE");
      break;
    }
    if (!sound_reader_has_channel(render->reader, input->index + 1, where)) return false;
  }
  return true;
}

static Program *load(Render *render, const char *name) {
  const char *path = patch_locate(&render->arena, name, render->report);
  if (!path) return NULL;
  Program *program = loader_load(render->loader, path, render->rate, NULL, render->report);
  if (program && ports_of(program)->wiring.pool_count && !render->options->midi)
    report_note(render->report, (Location){path, 0},
                "warning: the voices of midi() play no notes without --midi FILE");
  if (!program || input_serves(render, program)) return program;
  program_destroy(program);
  return NULL;
}

static void choose_length(Render *render) {
  const Options *options = render->options;
  if (options->given[OPTION_SECONDS]) {
    render->frames = frames_in(options->seconds, render->rate);
  } else if (render->reader) {
    const SoundInfo input = sound_reader_info(render->reader);
    render->follows_input = true;
    render->frames = (uint64_t)ceil((double)input.most_frames * (render->rate / input.rate));
  } else {
    const double music = render->timeline.midi.seconds + MIDI_TAIL_SECONDS;
    render->frames = frames_in(fmax(DEFAULT_SECONDS, music), render->rate);
  }
}

// Swaps are compiled ahead, because the file needs the channels of the widest patch.
static void load_swaps(Render *render) {
  for (uint32_t i = 0; i < render->options->swaps.count; i++) {
    const Swap *swap = &render->options->swaps.items[i];
    Program *program = load(render, swap->patch);
    if (program) {
      timeline_add_swap(&render->timeline, swap->seconds, program, render->frames);
    } else {
      report_note(render->report, (Location){0}, "the swap at %g s is left out", swap->seconds);
      render->timeline.swap_failed = true;
    }
  }
}

static void warn_of_midi(const Render *render, const Program *program) {
  const Options *options = render->options;
  const KeyboardWiring *wiring = &ports_of(program)->wiring;
  if (options->midi && !wiring_takes_midi(wiring) && !options->swaps.count)
    report_note(render->report, (Location){options->operand, 0},
                "warning: --midi has no effect without midi() or a param with a cc");
}

static bool load_patches(Render *render) {
  const Options *options = render->options;
  Program *program = load(render, options->operand);
  if (!program || !timeline_start(&render->timeline, program, options, render->report) ||
      !settings_check(options, program_equations(program), render->report))
    return false;
  warn_of_midi(render, program);
  choose_length(render);
  load_swaps(render);
  return true;
}

static bool open_streams(Render *render) {
  if (render->reader) {
    // The player takes a lone input for a mono file, which feeds every channel.
    const uint32_t wanted = render->timeline.inputs > 1 ? render->timeline.inputs : 1;
    render->inputs = sound_reader_info(render->reader).channels == 1 ? 1 : wanted;
    if (!sound_reader_select(render->reader, 0, render->inputs, render->rate)) return false;
  }
  const SoundSpec spec = {.rate = render->rate,
                          .channels = render->timeline.outputs,
                          .format = (SampleFormat)render->options->format,
                          .most_frames = render->frames};
  render->writer = sound_writer_open(render->options->output, &spec, render->report);
  return render->writer != NULL;
}

static double **make_buffers(Arena *arena, uint32_t channels, uint32_t frames) {
  double **buffers = NEW(arena, double *, channels);
  for (uint32_t c = 0; c < channels; c++) buffers[c] = NEW(arena, double, frames);
  return buffers;
}

// Shortens `frames` to what is left of the render. Past the input's end there is silence.
static bool read_chunk(Render *render, double *const *inputs, uint32_t *frames) {
  const uint64_t left = render->frames - render->timeline.frame;
  if (!render->follows_input && left < *frames) *frames = (uint32_t)left;
  if (!render->reader) return true;
  size_t got = 0;
  if (!sound_reader_read(render->reader, inputs, *frames, &got)) return false;
  if (render->follows_input) *frames = (uint32_t)got;
  for (uint32_t c = 0; c < render->inputs; c++)
    memset(inputs[c] + got, 0, (*frames - got) * sizeof(double));
  return true;
}

static void interleave(Render *render, double *const *outputs, uint32_t frames, double *samples) {
  double peak = render->peak;
  for (uint32_t i = 0; i < frames; i++) {
    for (uint32_t c = 0; c < render->timeline.outputs; c++) {
      const double sample = *samples++ = outputs[c][i];
      if (fabs(sample) > peak) peak = fabs(sample);
    }
  }
  render->peak = peak;
}

static bool stream(Render *render) {
  Timeline *timeline = &render->timeline;
  const uint32_t block = render->options->block ? render->options->block : CHUNK;
  const uint32_t chunk = (CHUNK + block - 1) / block * block;
  double *const *inputs = make_buffers(&render->arena, render->inputs, chunk);
  double *const *outputs = make_buffers(&render->arena, timeline->outputs, chunk);
  double *samples = NEW(&render->arena, double, (size_t)chunk * timeline->outputs);
  for (;;) {
    uint32_t frames = chunk;
    if (!read_chunk(render, inputs, &frames)) return false;
    if (frames == 0) return true;
    if (!timeline_process(timeline, inputs, render->inputs, outputs, frames, block)) return false;
    interleave(render, outputs, frames, samples);
    if (!sound_writer_write(render->writer, samples, frames, render->report)) return false;
    progress_show(&render->progress, (double)timeline->frame / render->rate,
                  (double)render->frames / render->rate);
  }
}

static bool finish(Render *render) {
  const Timeline *timeline = &render->timeline;
  if (render->follows_input && timeline->frame == 0)
    report_note(render->report, (Location){render->options->input, 0},
                "warning: it holds no sound");
  timeline_finish(timeline);
  const bool written = sound_writer_finish(render->writer, render->report);
  render->writer = NULL;
  if (written && render->progress.shown)
    report_note(render->report, (Location){render->options->output, 0},
                "%.6g s, %u channel%s at %.0f Hz, peak %.1f dB, rendered in %.2f s",
                (double)timeline->frame / render->rate, timeline->outputs,
                timeline->outputs == 1 ? "" : "s", render->rate, 20 * log10(render->peak),
                progress_elapsed(&render->progress));
  return written && !timeline->swap_failed;
}

static Status run(const Options *options, Report *report) {
  Render render = {
      .options = options, .report = report, .progress = progress_start(), .rate = options->rate};
  if (!sound_format_check(options->output, (SampleFormat)options->format, report))
    return STATUS_USAGE;
  render.loader = loader_for(options, report);
  if (render.loader)
    loader_compiling(render.loader)->still =
        !options->given[OPTION_MIDI_FILE] && !options->given[OPTION_SWAP];
  const bool loaded = render.loader && open_input(&render) && load_patches(&render);
  loader_destroy(render.loader);
  const bool done = loaded && open_streams(&render) && stream(&render) && finish(&render);
  sound_writer_discard(render.writer);
  sound_reader_close(render.reader);
  timeline_free(&render.timeline);
  arena_free(&render.arena);
  return done ? STATUS_OK : STATUS_FAULT;
}

const Command render_command = {
    .name = "render",
    .summary = "render a patch to a sound file",
    .help =
        "Renders a patch to a sound file of the type that its extension names: .wav, .flac, .aiff, "
        ".caf, .w64, .rf64, .au, .raw, .ogg, .opus or .mp3. A render that fails or is interrupted "
        "leaves any old file as it was.",
    .example = "render filter.lua -i drums.flac -o filtered.wav --set cutoff=800",
    .operand = OPERAND_PATCH,
    OPTIONS({.id = OPTION_OUTPUT,
             .help = "the sound file to write; - is WAV on standard output",
             .required = true},
            {.id = OPTION_INPUT},
            {.id = OPTION_SECONDS,
             .help = "the length (default: the input's, else 10, or all of a longer MIDI file)"},
            {.id = OPTION_RATE, .help = "the sample rate (default: the input's, else 48000)"},
            {.id = OPTION_FORMAT}, {.id = OPTION_MIDI_FILE}, {.id = OPTION_SWAP},
            {.id = OPTION_FADE}, {.id = OPTION_QUANTIZE},
            {.id = OPTION_BLOCK, .help = "process this many frames at a time, as a device would"}),
    .run = run,
};
