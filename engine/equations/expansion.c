#include <assert.h>

#include "engine/equations/passes.h"
#include "engine/limits.h"
#include "engine/runtime/convolver.h"

enum { MESSAGE_SIZE = 400 };

typedef void Reporter(Report *report, Location where, const char *format, ...);

__attribute__((format(printf, 3, 0))) static void tell(const Expansion *node, Reporter *reporter,
                                                       const char *format, va_list arguments) {
  char message[MESSAGE_SIZE];
  vsnprintf(message, sizeof message, format, arguments);
  reporter(node->expander->report, node->node->location, "%s: %s", node->type->name, message);
}

void node_error(Expansion *node, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  tell(node, report_error, format, arguments);
  va_end(arguments);
}

void node_warning(Expansion *node, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  tell(node, report_warning, format, arguments);
  va_end(arguments);
}

const Argument *argument_of(const Expansion *node, const char *name) {
  const Argument *argument = node_argument(node->node, name);
  assert(argument);
  return argument;
}

uint32_t choice_of(const Expansion *node, const char *name) {
  return (uint32_t)argument_of(node, name)->source.number;
}

bool flag_of(const Expansion *node, const char *name) { return choice_of(node, name) != 0; }

bool is_given(const Expansion *node, const char *name) { return argument_of(node, name)->given; }

Term data(Expansion *node, double number) { return term_number(node->equations, number); }

static Term append(Expansion *node, Equation e) {
  e.signs = e.signs ? e.signs : ANY_SIGN;
  return term_of(node->equations, equations_append(node->equations, e));
}

// Like `append`, for what has no identity of its own.
static Term intern(Expansion *node, Equation e) {
  Equations *equations = node->equations;
  const uint64_t key =
      hash_mix(hash_mix(hash_mix(hash_mix(e.op, e.in[0]), e.in[1]), e.index), equations->clock);
  uint32_t *slot = hash_slot(equations->arena, &equations->known, key);
  if (*slot == NONE) *slot = append(node, e).value;
  return term_of(equations, *slot);
}

void set_clock(Expansion *node, uint8_t clock) { node->equations->clock = clock; }

uint8_t argument_clock(const Expansion *node, const char *name) {
  const uint32_t source = argument_of(node, name)->source.node;
  return source == NONE ? node->node->clock : node->expander->graph->nodes.items[source].clock;
}

Term interleave(Expansion *node, Term even, Term odd) {
  Equation e = {.op = OP_INTERLEAVE, .signs = term_signs(even) | term_signs(odd)};
  e.in[0] = term_value(node->equations, even);
  e.in[1] = term_value(node->equations, odd);
  if (e.in[0] == e.in[1] && term_pace(even) == PACE_CONSTANT) return even;
  e.pace = (uint8_t)(e.in[0] == e.in[1] ? term_pace(even) : PACE_SAMPLE);
  return intern(node, e);
}

Term decimate(Expansion *node, Term x, bool odd) {
  if (term_pace(x) == PACE_CONSTANT) return x;
  return intern(node,
                (Equation){.op = OP_DECIMATE, .pace = PACE_SAMPLE, .in = {x.value}, .index = odd});
}

// Holds each sample of a slower term.
static Term at_current_clock(Expansion *node, Term term) {
  if (!term.owner || term_pace(term) == PACE_CONSTANT) return term;
  if (equation(term.owner, term.value)->op == OP_TABLE) return term;
  const uint8_t clock = node->equations->clock, own = equation(term.owner, term.value)->clock;
  if (own > clock) {
    node_error(node, "a signal made inside oversample is used outside it; return it instead");
    return literal(0);
  }
  for (uint8_t step = own; step < clock; step++) {
    set_clock(node, (uint8_t)(step + 1));
    term = interleave(node, term, term);
  }
  return term;
}

Term expansion_read(Expansion *node, Source source) {
  if (source.node == NONE) return data(node, source.number);
  const Expander *expander = node->expander;
  return at_current_clock(node,
                          expander->outputs[expander->first_output[source.node] + source.output]);
}

static const Parameter *parameter_of(const Expansion *node, const char *name) {
  return &node->type->parameters[argument_of(node, name) - node->node->arguments];
}

static Interval range_of(const Expansion *node, const char *name) {
  const Parameter *parameter = parameter_of(node, name);
  if (parameter->low == parameter->high) return (Interval){-INFINITY, INFINITY};
  const double scale = parameter->per_rate ? node->rate : 1;
  return (Interval){parameter->low * scale, parameter->high * scale};
}

static double clamp_number(Expansion *node, const char *name, double number, Interval range) {
  const double kept = fmin(fmax(number, range.low), range.high);
  // A bound that a patch works out for itself may differ from ours in the last digit.
  if (fabs(kept - number) > 1e-12 * fabs(kept) && is_given(node, name)) {
    const char *unit = parameter_of(node, name)->unit;
    node_warning(node, "%s = %g is outside %g to %g%s%s; using %g", name, number, range.low,
                 range.high, unit ? " " : "", unit ? unit : "", kept);
  }
  return kept;
}

static Term read_checked(Expansion *node, const char *name, Interval range) {
  const Term term = expansion_read(node, argument_of(node, name)->source);
  double number;
  if (term_constant(term, &number)) clamp_number(node, name, number, range);
  return term;
}

Term signal_of(Expansion *node, const char *name) {
  const Interval range = range_of(node, name);
  return clamp(read_checked(node, name, range), range.low, range.high);
}

static Term bound(Expansion *node, double number) {
  return number == 0 || isinf(number) ? literal(number) : data(node, number);
}

Term signal_within(Expansion *node, const char *name, double low, double high) {
  const Term term = read_checked(node, name, (Interval){low, high});
  const Term above = maximum(term, bound(node, low));
  return minimum(above, bound(node, high));
}

Term signal_at(Expansion *node, const char *name, uint32_t index) {
  assert(index < argument_of(node, name)->count);
  return expansion_read(node, argument_of(node, name)->sources[index]);
}

double number_of(Expansion *node, const char *name) {
  return clamp_number(node, name, argument_of(node, name)->source.number, range_of(node, name));
}

static Term open_wire(Expansion *node, uint32_t kind) {
  return append(node, (Equation){.op = OP_WIRE, .pace = PACE_SAMPLE, .in = {NONE}, .index = kind});
}

Term unknown(Expansion *node) { return open_wire(node, WIRE_PLAIN); }
Term cheap_unknown(Expansion *node) { return open_wire(node, WIRE_CHEAP); }

Term late_signal(Expansion *node, const char *name, bool cheap) {
  Expander *expander = node->expander;
  if (!expander->in_cycle) return signal_of(node, name);
  const Term wire = cheap ? cheap_unknown(node) : unknown(node);
  PUSH(expander->scratch, expander->late, (LateSignal){wire, node->equations->node, name});
  return wire;
}

Term state(Expansion *node, double initial) {
  return append(node, (Equation){.op = OP_STATE,
                                 .pace = PACE_SAMPLE,
                                 .in = {NONE},
                                 .index = node->expander->states++,
                                 .number = initial});
}

void define(Term unknown_or_state, Term definition) {
  assert(unknown_or_state.owner);
  const Value value = term_value(unknown_or_state.owner, definition);
  Equation *e = equation(unknown_or_state.owner, unknown_or_state.value);
  assert(e->in[0] == NONE);
  e->in[0] = value;
}

Term previous(Expansion *node, Term x) {
  const Term before = state(node, 0);
  define(before, x);
  return before;
}

static void name_wire(Expansion *node, Term wire, const char *label, const char *unit) {
  Equations *equations = node->equations;
  PUSH(equations->arena, equations->readings,
       (NamedValue){.wire = wire.value, .label = label, .unit = unit});
}

Term implicit_unknown(Expansion *node, Term residual, const char *label) {
  const Term x = open_wire(node, WIRE_IMPLICIT);
  implicit_define(node->equations, x.value, 1, term_value(node->equations, residual));
  name_wire(node, x, label, NULL);
  return x;
}

Term state_resting_at(Expansion *node, Term x) {
  const Term s = state(node, x.owner ? 0 : x.literal);
  PUSH(node->equations->arena, node->equations->rests, (Rest){s.value, x.owner ? x.value : NONE});
  return s;
}

Term resting_at(Expansion *node, Term x, double number) {
  const Term wire = unknown(node);
  define(wire, x);
  equation(node->equations, wire.value)->number = number;
  PUSH(node->equations->arena, node->equations->rests, (Rest){wire.value, NONE});
  return wire;
}

Term reading(Expansion *node, Term x, const char *label, const char *unit) {
  const Term wire = unknown(node);
  define(wire, x);
  name_wire(node, wire, label, unit);
  return wire;
}

Term only_at_rest(Expansion *node, Term x) {
  const Term kept = reading(node, x, "", ""), wire = unknown(node);
  define(wire, literal(0));
  PUSH(node->equations->arena, node->equations->rests, (Rest){wire.value, kept.value});
  return wire;
}

static Line *shared_line(Expansion *node, Term x, Term *term) {
  Equations *equations = node->equations;
  const uint32_t count = equations->list.count;
  const Value written = term_value(equations, x);
  *term = intern(node, (Equation){.op = OP_LINE, .pace = PACE_SAMPLE, .in = {written}});
  Equation *e = equation(equations, term->value);
  if (term->value >= count) {
    e->index = equations->lines.count;
    PUSH(equations->arena, equations->lines, (Line){.clock = equations->clock});
  }
  return &equations->lines.items[e->index];
}

Term delay_line(Expansion *node, Term x, double longest) {
  Term term;
  Line *line = shared_line(node, x, &term);
  PUSH(node->equations->arena, line->users,
       (LineUser){node->equations->node, node->expander->lines++});
  longest = fmax(ceil(longest), fmax(line->longest, 1));
  node->expander->delay_memory += longest - line->longest;
  if (longest > MOST_DELAY_SAMPLES)
    node_error(node, "%g s is past the limit on delay length, %.0f s at this rate",
               longest / node->rate, floor(MOST_DELAY_SAMPLES / node->rate));
  else if (node->expander->delay_memory > MOST_DELAY_MEMORY)
    node_error(node, "the patch is past the limit on delay memory, %d samples in all lines",
               MOST_DELAY_MEMORY);
  else
    line->longest = (uint32_t)longest;
  return term;
}

static Term add_table(Expansion *node, Table table) {
  Equations *equations = node->equations;
  PUSH(equations->arena, equations->tables, table);
  return append(
      node, (Equation){.op = OP_TABLE, .pace = PACE_SAMPLE, .index = equations->tables.count - 1});
}

Term table(Expansion *node, const double *numbers, uint32_t count) {
  static const double silence = 0;
  Expander *expander = node->expander;
  const Table table = {.numbers = count ? numbers : &silence, .count = count ? count : 1};
  const uint64_t key = hash_mix((uintptr_t)table.numbers, table.count);
  uint32_t *known = hash_slot(expander->scratch, &expander->tables, key);
  if (*known == NONE) *known = add_table(node, table).value;
  return term_of(node->equations, *known);
}

Term buffer(Expansion *node, const double *numbers, uint32_t count) {
  const bool silent = !numbers || !count;
  count = count ? count : 1;
  if (silent) numbers = NEW(node->equations->arena, double, count);  // pages that are never touched
  return add_table(node, (Table){numbers, count, .is_buffer = true, .is_silent = silent});
}

// The gain of 1 gives it a line that has no short tap. In a crossfade both programs then read the
// same samples there, and so can share the convolver.
Term convolve_tail(Expansion *node, Term x, const double *taps, uint32_t count) {
  node->expander->delay_memory += (double)convolver_size(count);
  const Term line = delay_line(node, mul(x, data(node, 1)), (double)convolver_reach(count));
  const Table response = {taps, count, .is_buffer = true, .is_response = true};
  return apply2(OP_TAIL, line, add_table(node, response));
}

void store(Expansion *node, Term buffer, Term index, Term x) {
  Equations *equations = node->equations;
  Equation e = {.op = OP_STORE, .pace = PACE_SAMPLE, .in = {buffer.value}};
  e.in[1] = term_value(equations, index);
  e.in[2] = term_value(equations, x);
  const Value value = append(node, e).value;
  PUSH(equations->arena, equations->stores, value);
}

Term elapsed(Expansion *node) {
  return intern(node, (Equation){.op = OP_ELAPSED, .pace = PACE_SAMPLE});
}

static void watch(Expansion *node, WatchedList *list, Term x, const char *name) {
  const uint8_t clock = node->equations->clock;
  for (uint8_t slower = clock; slower--;) {
    set_clock(node, slower);
    x = decimate(node, x, false);
  }
  const Value value = term_value(node->equations, x);
  set_clock(node, clock);
  PUSH(node->equations->arena, *list, (Watched){value, name});
}

void declare_probe(Expansion *node, const char *name, Term x) {
  watch(node, &node->equations->probes, x, name);
}

void declare_clock(Expansion *node, Term beat, Term beats_a_sample) {
  watch(node, &node->equations->clocks, beat, NULL);
  watch(node, &node->equations->clocks, mul(beats_a_sample, 1 << node->equations->clock), NULL);
}

Term beat_so_far(Expansion *node, Term beats_a_sample) {
  Equations *equations = node->equations;
  const double factor = 1 << equations->clock;
  if (equations->clocks.count) {
    const Term beat = at_current_clock(node, term_of(equations, equations->clocks.items[0].value));
    const Term speed = at_current_clock(node, term_of(equations, equations->clocks.items[1].value));
    return mul(beat, choose(absolute(speed), divide(mul(beats_a_sample, factor), speed), 1));
  }
  const Control lead = {
      .name = BEAT_SO_FAR, .low = -INFINITY, .high = INFINITY, .cc = -1, .hidden = true};
  return mul(add(elapsed(node), mul(control(node, lead), factor)), beats_a_sample);
}

// The outside world runs at the patch's own rate.
static Term from_outside(Expansion *node, Op op, Pace pace, uint32_t index) {
  const uint8_t clock = node->equations->clock;
  set_clock(node, 0);
  const Term term =
      intern(node, (Equation){.op = (uint8_t)op, .pace = (uint8_t)pace, .index = index});
  set_clock(node, clock);
  return at_current_clock(node, term);
}

Term input_channel(Expansion *node, uint32_t channel) {
  if (channel >= MOST_CHANNELS)
    node_error(node, "channel %u is past the limit of %d channels", channel + 1, MOST_CHANNELS);
  return from_outside(node, OP_INPUT, PACE_SAMPLE, channel);
}

Term control(Expansion *node, Control settings) {
  Equations *equations = node->equations;
  Expander *expander = node->expander;
  uint32_t *slot =
      hash_slot(expander->scratch, &expander->control_names, hash_text(0, settings.name));
  if (*slot == NONE) {
    if (equations->controls.count == MOST_CONTROLS)
      node_error(node, "the patch is past the limit of %d controls", MOST_CONTROLS);
    settings.name = arena_string(equations->arena, settings.name);
    settings.node = equations->node;
    *slot = equations->controls.count;
    PUSH(equations->arena, equations->controls, settings);
  }
  const Control *first = &equations->controls.items[*slot];
  if (first->initial != settings.initial)
    node_warning(node, "'%s' already has the default %g, from line %u", first->name, first->initial,
                 expander->graph->nodes.items[first->node].location.line);
  return from_outside(node, OP_CONTROL, PACE_CONTROL, *slot);
}

void declare_latency(Expansion *node, double samples) {
  node->equations->latency[node->equations->node] = samples;
}

void output(Expansion *node, const char *name, Term term) {
  uint32_t index = 0;
  while (name && strcmp(node->type->outputs[index].name, name) != 0) {
    index++;
    assert(index < node->type->output_count);
  }
  const Expander *expander = node->expander;
  expander->outputs[expander->first_output[node->equations->node] + index] = term;
}
