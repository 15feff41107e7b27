// A long run of saves to "patch.lua", for a player whose log is "log". One tone goes on through
// them all on the left, so any gap or click is plain to see.
#pragma once

#include "tests/live/workbench.h"

#define SAVES_FIRST_PATCH "return 0.4 * sine(220), 0.1 * input()"

// The tone's level is from 0.3 to 0.5. Its own roughness is 0.5·(2π·220/48000)² = 4.1e-4, and a
// change of level adds a little.
#define SAVES_HZ 220
#define SAVES_LEVEL 0.4
#define SAVES_LEVEL_SPREAD 0.101
#define SAVES_ROUGHNESS 8e-4

// Makes the save of this number, and waits for the player's answer. Every fifth is broken.
bool save_and_wait(int save);

typedef struct {
  long kilobytes, descriptors, mappings;
} Holdings;

Holdings holdings_of(pid_t process);
