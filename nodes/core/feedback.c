// The means to close a loop, with no delay or with one sample of it.
#include "nodes/common.h"

enum { EXACT, CHEAP };

static void emit_wire(Expansion *node) {
  output(node, NULL, late_signal(node, "source", choice_of(node, "solve") == CHEAP));
}

const NodeType wire_node = {
    .name = "wire",
    .category = "Feedback",
    .summary = "A signal to be defined later.",
    .help = "`w:from(signal)` defines it and returns `w`. It adds no delay.",
    .example =
        "local y = wire()\n"
        "local x = 0.3 * saw(55) - 3 * y\n"
        "for _ = 1, 4 do x = rc(x, 800) end\n"
        "return y:from(x)",
    PARAMETERS({.name = "source", .presence = INTERNAL},
               {.name = "solve",
                CHOICES("exact", "cheap"),
                .presence = OPTION,
                .help = "`cheap` takes each nonlinearity in the loop for its tangent at zero to "
                        "find the wire's value, then runs the real ones from there"}),
    .emit = emit_wire,
};

static void emit_z1(Expansion *node) { output(node, NULL, previous(node, signal_of(node, "x"))); }

const NodeType z1_node = {
    .name = "z1",
    .category = "Feedback",
    .summary = "One sample of delay.",
    .help = "H = z⁻¹.",
    .example = "return feedback(function(y) return 0.02 * noise() + 0.99 * z1(y) end)",
    PARAMETERS(SIGNAL_INPUT),
    .emit = emit_z1,
};
