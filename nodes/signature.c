#include "nodes/signature.h"

#include <math.h>
#include <string.h>

#include "engine/base/report.h"

PRINTF_LIKE(2) static void append(Phrase *phrase, const char *format, ...) {
  const size_t length = strlen(phrase->text);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(phrase->text + length, sizeof phrase->text - length, format, arguments);
  va_end(arguments);
}

static void append_number(Phrase *phrase, double number) {
  if (isinf(number))
    append(phrase, "%smath.huge", number < 0 ? "-" : "");
  else
    append(phrase, number == floor(number) && fabs(number) < 1e10 ? "%.0f" : "%.4g", number);
}

bool node_is_method(const NodeType *type) {
  if (type->hidden || type->parameter_count == 0) return false;
  const Parameter *first = &type->parameters[0];
  return parameter_is_positional(first) &&
         (first->takes == TAKES_SIGNAL || first->takes == TAKES_CHANNELS);
}

Takes node_extras_take(const NodeType *type) {
  Takes takes = TAKES_SIGNAL;
  for (uint32_t i = 0; i < type->parameter_count; i++)
    if (parameter_is_positional(&type->parameters[i])) takes = type->parameters[i].takes;
  return takes == TAKES_CHANNELS || takes == TAKES_ANY ? takes : TAKES_SIGNAL;
}

Phrase node_signature(const NodeType *type) {
  Phrase phrase = {0};
  append(&phrase, "%s(", type->name);
  uint32_t shown = 0, options = 0;
  for (uint32_t i = 0; i < type->parameter_count; i++) {
    const Parameter *parameter = &type->parameters[i];
    if (!parameter_is_positional(parameter)) continue;
    const Phrase fallback = parameter_default(parameter);
    append(&phrase, "%s%s%s%s", shown++ ? ", " : "", parameter->name, *fallback.text ? " = " : "",
           fallback.text);
  }
  if (type->variadic) append(&phrase, ", ...");
  for (uint32_t i = 0; i < type->parameter_count; i++) {
    const Parameter *parameter = &type->parameters[i];
    if (parameter->presence != OPTION && parameter->presence != SWITCH) continue;
    append(&phrase, "%s%s%s", shown++ ? ", " : "", options++ ? "" : "{", parameter->name);
  }
  append(&phrase, "%s)", options ? "}" : "");
  return phrase;
}

Phrase parameter_kind(const Parameter *parameter) {
  Phrase phrase = {0};
  switch (parameter->takes) {
    case TAKES_SIGNAL: return (Phrase){"number or signal"};
    case TAKES_NUMBER: return (Phrase){"number"};
    case TAKES_INTEGER: return (Phrase){"whole number"};
    case TAKES_FLAG: return (Phrase){"true or false"};
    case TAKES_TEXT: return (Phrase){"string"};
    case TAKES_NUMBERS: return (Phrase){"list of numbers"};
    case TAKES_SIGNALS: return (Phrase){"list of numbers or signals"};
    case TAKES_SOUND: return (Phrase){"path"};
    case TAKES_CONTENTS: return (Phrase){"list of numbers, path, or seconds"};
    case TAKES_BUFFER: return (Phrase){"buffer"};
    case TAKES_TABLE: return (Phrase){"buffer, list of numbers, or path"};
    case TAKES_FUNCTION: return (Phrase){"function"};
    case TAKES_CHANNELS: return (Phrase){"signal or list of channels"};
    case TAKES_ANY: append(&phrase, "%s", parameter->kind ? parameter->kind : "any value"); break;
    case TAKES_ROWS: append(&phrase, "list of rows of %u numbers", parameter->columns); break;
    case TAKES_CHOICE:
      for (const char *const *choice = parameter->choices; *choice; choice++)
        append(&phrase, "%s\"%s\"",
               choice == parameter->choices ? ""
               : choice[1]                  ? ", "
                                            : " or ",
               *choice);
      break;
  }
  return phrase;
}

Phrase parameter_default(const Parameter *parameter) {
  Phrase phrase = {0};
  if (parameter->presence != DEFAULTED && parameter->presence != OPTION) return phrase;
  if (isnan(parameter->fallback)) return phrase;
  switch (parameter->takes) {
    case TAKES_SIGNAL:
    case TAKES_CHANNELS:
    case TAKES_NUMBER:
    case TAKES_INTEGER: append_number(&phrase, parameter->fallback); break;
    case TAKES_FLAG: append(&phrase, parameter->fallback != 0 ? "true" : "false"); break;
    case TAKES_CHOICE: append(&phrase, "\"%s\"", parameter->choices[0]); break;
    default: break;
  }
  return phrase;
}

static void append_bound(Phrase *phrase, const Parameter *parameter, double bound) {
  append_number(phrase, bound);
  if (parameter->per_rate && bound != 0) append(phrase, " × rate");
}

Phrase parameter_range(const Parameter *parameter) {
  Phrase phrase = {0};
  const bool low = isfinite(parameter->low), high = isfinite(parameter->high);
  if (parameter->low == parameter->high || (!low && !high)) return phrase;
  if (!low || !high) append(&phrase, low ? "at least " : "at most ");
  if (low) append_bound(&phrase, parameter, parameter->low);
  if (low && high) append(&phrase, " to ");
  if (high) append_bound(&phrase, parameter, parameter->high);
  return phrase;
}

Phrase parameter_facts(const Parameter *parameter) {
  Phrase phrase = parameter_kind(parameter);
  const Phrase range = parameter_range(parameter), fallback = parameter_default(parameter);
  if (parameter->unit) append(&phrase, ", in %s", parameter->unit);
  if (*range.text) append(&phrase, ", %s", range.text);
  if (*fallback.text) append(&phrase, "; default %s", fallback.text);
  if (!parameter_is_positional(parameter)) append(&phrase, "; by name only");
  return phrase;
}
