#include "nodes/buffers/tables.h"

Term frames_make(Expansion *node, const double *numbers, uint32_t count, bool is_file) {
  const Frames frames = {.memory = buffer(node, numbers, count)};
  if (is_file) *shared_slot(node, frames, "file", 0) = 0;
  return frames.memory;
}

Frames frames_of(Expansion *node, const char *name) {
  const Term memory = signal_of(node, name);
  const Table start = node->equations->tables.items[equation(memory.owner, memory.value)->index];
  Frames frames = {
      .memory = memory, .numbers = start.is_silent ? NULL : start.numbers, .count = start.count};
  frames.is_file = *shared_slot(node, frames, "file", 0) != NONE;
  return frames;
}

uint32_t *shared_slot(Expansion *node, Frames frames, const char *purpose, uint32_t detail) {
  const uint64_t key = hash_mix(hash_text(frames.memory.value, purpose), detail);
  return hash_slot(node->equations->arena, &node->equations->known, key);
}

static Frames frames_for(Expansion *node, const char *name, bool writes) {
  const Frames frames = frames_of(node, name);
  uint32_t *alike = shared_slot(node, frames, "use", writes);
  const bool is_first = *alike == NONE;
  *alike = 0;
  if (is_first && *shared_slot(node, frames, "use", !writes) != NONE)
    node_warning(node,
                 "convolve and wavetable take a buffer as it starts, and do not hear what record "
                 "writes to it; lookup does");
  return frames;
}

Frames fixed_frames_of(Expansion *node, const char *name) { return frames_for(node, name, false); }
Frames written_frames_of(Expansion *node, const char *name) { return frames_for(node, name, true); }
