// The panel: a page in the user's browser that shows and controls what is playing. All of this is
// for the control thread; the audio thread knows only the tap.
//
//   engine -> tap -> messages -> server -> page/
//   engine <- hands <- server <- page/
#pragma once

#include <uv.h>

#include "cli/live/console.h"
#include "cli/panel/tap.h"
#include "host/host.h"

typedef struct Panel Panel;

// Before the engine's first load. It listens, and prints its address. Port 0 is any free one. NULL
// after reporting an error.
Panel *panel_create(uv_loop_t *loop, int port, Instanter *engine, Report *report);

// The rest take NULL.

// Once the audio thread has stopped, and outside the loop, which it runs.
void panel_destroy(Panel *panel);

Tap *panel_tap(const Panel *panel);  // for the master bus to give the outputs to

void panel_show_event(Panel *panel, const InstanterEvent *event);
void panel_show_readout(Panel *panel, const Readout *readout);

// Call it every few milliseconds.
void panel_poll(Panel *panel);
