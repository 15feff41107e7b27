// Plays a patch and follows its edits, until its time is up, a signal comes or the device is lost.
#pragma once

#include "cli/live/control/osc_server.h"
#include "cli/live/driver.h"
#include "cli/options.h"

// `osc` may be NULL. False after reporting an error; a broken edit is none.
bool live_play(const Options *options, const OscAddress *osc, Driver *driver, Report *report);
