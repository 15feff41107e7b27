#include "host/ports.h"

#include "host/latency.h"

PatchPorts *ports_create(Arena *arena, const Graph *graph, const Equations *equations) {
  PatchPorts *ports = NEW(arena, PatchPorts, 1);
  for (uint32_t i = 0; i < equations->controls.count; i++) {
    const Control *control = &equations->controls.items[i];
    if (control->hidden) continue;
    *hash_slot(arena, &ports->controls, param_key(control->name)) = i;
    PUSH(arena, ports->params,
         (InstanterParam){control->name, control->unit ? control->unit : "", control->initial,
                          control->low, control->high, control->logarithmic});
  }
  ports->wiring = wiring_create(arena, graph, equations);
  ports->voices = NEW(arena, KeyboardVoice, ports->wiring.voice_count);
  ports->latency = patch_latency(graph, equations);
  return ports;
}
