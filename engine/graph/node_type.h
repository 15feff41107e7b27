// The descriptor of a kind of node. Argument checks, help, the reference page and editor
// completion all come from it; the engine itself only calls `emit`.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum {
  TAKES_SIGNAL,    // a number or a signal
  TAKES_NUMBER,    // shapes the graph, so no signal
  TAKES_INTEGER,   // likewise, and whole
  TAKES_FLAG,      // true or false
  TAKES_CHOICE,    // one of `choices`; the default is the first
  TAKES_TEXT,      // any string
  TAKES_NUMBERS,   // a list of numbers
  TAKES_ROWS,      // a list of lists of `columns` numbers, stored flat
  TAKES_SIGNALS,   // a list of numbers or signals
  TAKES_SOUND,     // a path; the host reads the node's `channel` of that file into `numbers`
  TAKES_CONTENTS,  // a buffer's: a path as above, a list of numbers, or seconds of silence
  TAKES_BUFFER,    // its source is a `buffer` node
  TAKES_TABLE,     // the same, which the binding makes if it is given a list or a path
  // Only in nodes that are written in Lua:
  TAKES_FUNCTION,
  TAKES_CHANNELS,  // a signal, or a whole list of them in one call
  TAKES_ANY,       // any Lua value, which `kind` describes
} Takes;

typedef enum {
  REQUIRED,   // by position or by name
  DEFAULTED,  // the same, and `fallback` if left out
  OPTION,     // by name only, and `fallback` if left out
  SWITCH,     // by name only, and with no default: giving it changes what the node does
  INTERNAL,   // set by the binding, never by a patch
} Presence;

typedef struct {
  const char *name;
  Takes takes;
  Presence presence;
  double fallback;   // NaN: a node that is written in Lua gets nil
  double low, high;  // equal: any value will do
  bool per_rate;     // `low` and `high` are fractions of the sample rate
  bool reshapes;     // an edit to it changes the meaning of the node's state, which starts anew
  bool ordinal;      // counts the calls before this one, so it is no part of the node's identity
  bool native;       // a table that is a file is taken frame for frame, whatever its rate
  uint32_t columns;
  const char *kind;            // for TAKES_ANY, such as "list or string"
  const char *unit;            // NULL if none
  const char *const *choices;  // ends with NULL
  const char *help;
} Parameter;

typedef struct {
  const char *name, *help;
} Outlet;

typedef struct Expansion Expansion;

typedef struct NodeType {
  const char *name;
  const char *category;  // its section in the reference
  const char *summary;   // one line
  const char *help;      // the definition, in Markdown
  const char *example;   // a whole patch
  const Parameter *parameters;
  uint32_t parameter_count;
  const Outlet *outputs;  // NULL: one output with no name
  uint32_t output_count;
  bool hidden;    // made by the binding or its Lua library; not a global of a patch
  bool pure;      // has no state: on plain numbers it gives plain numbers, one for each output
  bool spread;    // returns its outputs as several Lua values, not as fields
  bool variadic;  // written in Lua, and takes any number of further signals by position
  int variant;    // for an `emit` that serves several types
  void (*emit)(Expansion *node);  // NULL: the node is written in Lua
} NodeType;

#define PARAMETERS(...)                           \
  .parameters = (const Parameter[]){__VA_ARGS__}, \
  .parameter_count = sizeof((const Parameter[]){__VA_ARGS__}) / sizeof(Parameter)

#define OUTPUTS(...)                        \
  .outputs = (const Outlet[]){__VA_ARGS__}, \
  .output_count = sizeof((const Outlet[]){__VA_ARGS__}) / sizeof(Outlet)

#define CHOICES(...) .takes = TAKES_CHOICE, .choices = ((const char *const[]){__VA_ARGS__, NULL})

static inline uint32_t node_type_outputs(const NodeType *type) {
  return type->outputs ? type->output_count : 1;
}
