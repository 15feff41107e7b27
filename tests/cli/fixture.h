// Runs each test in an empty folder of its own, and keeps what it reports.
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "engine/base/report.h"

#define FOLDER_TEST(test) cmocka_unit_test_setup_teardown(test, folder_enter, folder_leave)

int folder_enter(void **state);
int folder_leave(void **state);

Report *report_of(void **state);

// Asserts that the messages since the last call hold `text`, or with "" that there are none.
void assert_reported(void **state, const char *text);

void put_text(const char *path, const char *text);
void assert_text(const char *path, const char *text);
int files_in_folder(void);

// A sine of amplitude 1/2 in each channel, at `hz` times the channel's number, written by
// libsndfile.
void put_tones(const char *path, int format, int rate, int channels, int frames, double hz);
double tone_at(double hz, double rate, size_t frame);
