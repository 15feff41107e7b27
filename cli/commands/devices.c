// instanter devices: what --device and --midi can name.
#include "cli/command.h"
#include "cli/live/audio/choice.h"
#include "cli/live/control/midi_port.h"

static Status run(const Options *options, Report *report) {
  Driver driver = driver_create(options->given[OPTION_VERBOSE], report);
  const bool listed = choice_list(&driver, stdout) && midi_port_list(&driver, stdout);
  driver_exit_if_stuck(&driver, STATUS_FAULT);
  return listed ? STATUS_OK : STATUS_FAULT;
}

const Command devices_command = {
    .name = "devices",
    .summary = "list the sound devices and MIDI ports",
    .help =
        "Lists the sound devices, with their channels and rates, and the MIDI ports. The --device, "
        "--input-device and --midi options of play take one of these names, or any part that fits "
        "only one.",
    .example = "devices",
    OPTIONS({.id = OPTION_VERBOSE}),
    .run = run,
};
