// A task, lowered: its routines, and what a call must bind to them. It names no value of the patch,
// so all tasks that are wired alike share one.
#pragma once

#include "engine/lower/routine.h"
#include "engine/schedule/method.h"

// A value of the body of one of the task's parts.
typedef struct {
  uint32_t slot;
  Value local;
} Spot;

typedef LIST(Spot) Spots;

typedef enum {
  PLACE_INPUT,   // the value's buffer
  PLACE_OUTPUT,  // the same, or for a spare lane one that nothing reads
  PLACE_READ,    // its ring or table
  PLACE_WRITE,
} PlaceKind;

typedef struct {
  PlaceKind kind;
  Spot spot;
} Place;

// A vector of cells that counts the samples which a zero-delay group has lost, for each lane.
typedef struct {
  Spot spot;
  uint32_t cell;
  bool gave_up;  // Newton's method did; else a gain reached 1
} Fault;

// What a recipe has for one of its parts; with lanes, for the first.
typedef struct {
  uint32_t first_cell;  // the kernel's cell k is at first_cell + k·lanes + lane
  uint32_t decays;      // a datum that is above 0 if the part is known to be stable; or NONE
} Share;

typedef struct {
  Routine routines[FORMS];  // one with no code is absent
  Instructions constants[FORM_GENERAL + 1];
  LIST(Place) places;
  Spots seams, marks;
  LIST(Fault) faults;
  Share *shares;  // by slot
  uint32_t cells, data;
  bool has_matrices, has_controls;
} Recipe;

// Equal for tasks that can share a recipe.
uint64_t task_signature(const Schedule *schedule, const Task *task, Arena *arena, Arena *scratch);

const Recipe *task_lower(const Schedule *schedule, const Task *task, Arena *arena, Arena *scratch);

static inline Value spot_value(const Schedule *schedule, const Task *task, Spot spot) {
  return task_part(schedule, task, spot.slot)->origin[spot.local];
}

static inline Bounds recipe_bounds(const Recipe *recipe) {
  return (Bounds){recipe->cells, recipe->data, recipe->places.count, recipe->seams.count,
                  recipe->marks.count};
}
