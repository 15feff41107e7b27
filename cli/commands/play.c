// instanter play: the patch on a sound device, reloaded at each save.
#include <signal.h>

#include "cli/command.h"
#include "cli/live/live.h"

static Status run(const Options *options, Report *report) {
  OscAddress osc;
  if (options->osc && !osc_address_parse(options->osc, &osc, report)) return STATUS_USAGE;
  if (options->record &&
      !sound_format_check(options->record, (SampleFormat)options->format, report))
    return STATUS_USAGE;
  signal(SIGPIPE, SIG_IGN);  // a sound server that dies, or a closed log, must not take us with it
  Driver driver = driver_create(options->given[OPTION_VERBOSE], report);
  const bool played = live_play(options, options->osc ? &osc : NULL, &driver, report);
  driver_exit_if_stuck(&driver, STATUS_FAULT);
  return played ? STATUS_OK : STATUS_FAULT;
}

const Command play_command = {
    .name = "play",
    .summary = "play a patch, and reload it at each save",
    .help =
        "Plays the patch on a sound device. Saving it, a module that it requires or a sample that "
        "it plays crossfades to the new patch, and the nodes that are still there keep their "
        "state. A broken save prints its error, and the old patch plays on. Ctrl-C fades out. The "
        "word play may be left out.",
    .example = "play acid --record take.wav",
    .operand = OPERAND_PATCH,
    OPTIONS({.id = OPTION_DEVICE}, {.id = OPTION_INPUT_DEVICE},
            {.id = OPTION_RATE, .help = "the sample rate (default: the device's)"},
            {.id = OPTION_BLOCK, .help = "frames in a block (default: as few as work)"},
            {.id = OPTION_SECONDS}, {.id = OPTION_RECORD},
            {.id = OPTION_FORMAT,
             .help = "the recording's format (default: f32 where the file type has it)"},
            {.id = OPTION_FADE}, {.id = OPTION_QUANTIZE}, {.id = OPTION_OSC},
            {.id = OPTION_MIDI_PORT,
             .help = "take MIDI from this port, or 'virtual' (default: the first, if needed)"},
            {.id = OPTION_PANEL}, {.id = OPTION_PANEL_PORT}, {.id = OPTION_VERBOSE}),
    .run = run,
};
