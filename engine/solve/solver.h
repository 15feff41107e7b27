// What the passes that make a kernel share.
#pragma once

#include "engine/solve/flow.h"
#include "engine/solve/kernel.h"

typedef struct {
  Arena *arena, *scratch;
  Kernel *kernel;
  // The shape's, but an implicit wire has its residual as operand, and its scale in `in[1]`.
  const Equations *body;
  // By value of the body:
  Term *terms;      // its code, once it has any
  bool *torn;       // it is an unknown of Newton's method, which its readers see instead
  uint32_t *place;  // its index among the members in hand, else NONE
} Solver;

// Some members of the body, split into the components of their edges within a sample.
typedef struct {
  Span members;
  Digraph edges;  // by index in `members`; none lead to a torn value
  Components components;
} Region;

Region region_of(const Solver *solver, Arena *arena, Span members);
Span region_component(const Region *region, Arena *arena, uint32_t component);

// Whether a member is a nonlinear function of the other members of its component.
bool region_is_nonlinear(const Solver *solver, const Region *region, uint32_t index);

// Sets `place` for these members, or clears it.
void solver_place(const Solver *solver, Span members, bool set);

// Whether the group holds a circuit.
bool solver_has_implicit(const Solver *solver, Span members);

// Which of a member's operands are placed; the result is their number.
uint32_t solver_moving_operands(const Solver *solver, Value member, bool moves[3]);

// A circuit's flow is eliminated in rounds, so that each pivot is the one that was chosen for it.
enum { ROUND_LINEAR, ROUND_DEVICES, ROUND_STEPS, ROUND_IMPLICIT, ROUND_PLAIN_WIRES = INT32_MAX };

// A flow with a variable for each member and `extra` more, and its solution. False if a limit was
// passed.
Flow *solver_flow(const Solver *solver, Span members, uint32_t extra);
bool solver_eliminate(const Solver *solver, Flow *flow, FlowSolution *solution);

// A wire and its source are one value, and elimination reaches the wire by the shorter way. This
// gives the source the wire's term, in `values` by place.
void solver_share_wires(const Solver *solver, Span members, Term *values);

// Gives code to each member. Those that are torn keep their terms, and `results`, by index in
// `members`, receives what their equations give. False if a limit was passed.
bool solve_region(Solver *solver, Span members, Term *results);

// Chooses few unknowns, such that the group with those cut has only linear loops, and marks them.
Indices tear_group(const Solver *solver, Span members);

// The same for a circuit: marks the voltages that its devices read. `evaluated`, by index in
// `members`, receives what lies between those and the devices' results, and `order` an order in
// which to work that out.
Indices tear_circuit(const Solver *solver, Span members, bool *evaluated, Indices *order);

bool solve_nonlinear(Solver *solver, Span members);

// Rewrites the linear work at one pace so that it waits less.
void kernel_shorten(Kernel *kernel, Arena *scratch, Pace pace);

// Drops dead code, sorts the rest by pace, and lists the data.
void kernel_arrange(Kernel *kernel, Arena *arena, Arena *scratch);

// Every field of the kernel that holds a value of its code.
typedef LIST(Value *) Roots;
Roots kernel_roots(Kernel *kernel, Arena *arena);
void kernel_drop_dead_code(Kernel *kernel, Arena *scratch, Roots roots);
