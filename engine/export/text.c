// Names and numbers as C.
#include <stdlib.h>

#include "engine/export/exporter.h"

char *export_format(Exporter *exporter, const char *format, ...) {
  va_list arguments, again;
  va_start(arguments, format);
  va_copy(again, arguments);
  const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
  char *text = NEW(exporter->arena, char, size);
  vsnprintf(text, size, format, again);
  va_end(again);
  va_end(arguments);
  return text;
}

const char *export_number(Exporter *exporter, double number) {
  if (!isfinite(number))
    return isnan(number) ? "(double)NAN" : number > 0 ? "HUGE_VAL" : "-HUGE_VAL";
  char text[32];
  for (int digits = 15; digits <= 17; digits++) {
    snprintf(text, sizeof text, "%.*g", digits, number);
    if (strtod(text, NULL) == number) break;
  }
  return export_format(exporter, "%s%s", text, strpbrk(text, ".e") ? "" : ".0");
}

static bool is_lower(char c) { return c >= 'a' && c <= 'z'; }

static bool is_alphanumeric(char c) {
  return is_lower(c) || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
}

const char *export_upper(Exporter *exporter, const char *identifier) {
  char *upper = arena_string(exporter->arena, identifier);
  for (char *c = upper; *c; c++)
    if (is_lower(*c)) *c = (char)(*c - 'a' + 'A');
  return upper;
}

// Bytes beyond ASCII are spelt in hexadecimal, so that names in any script stay distinct.
const char *export_identifier(Exporter *exporter, const char *name) {
  char *const identifier = NEW(exporter->arena, char, 2 * strlen(name) + 1);
  char *end = identifier;
  for (; *name; name++) {
    if (is_alphanumeric(*name))
      *end++ = *name;
    else if ((unsigned char)*name >= 0x80)
      end += snprintf(end, 3, "%02x", (unsigned char)*name);
    else if (end > identifier && end[-1] != '_')
      *end++ = '_';
  }
  if (end > identifier && end[-1] == '_') end[-1] = '\0';
  return identifier;
}

const char *export_comment(Exporter *exporter, const char *name) {
  char *comment = arena_string(exporter->arena, name);
  for (char *c = comment; *c; c++)
    if (!is_alphanumeric(*c) && !strchr(" .,+-", *c)) *c = '_';
  return comment;
}

const char *export_file_name(Exporter *exporter, const char *path) {
  const char *slash = strrchr(path, '/');
  return export_comment(exporter, slash ? slash + 1 : path);
}

void export_expand(const Exporter *exporter, const char *text, FILE *out) {
  for (; *text; text++) {
    if (*text == '$' || *text == '@')
      fputs(*text == '$' ? exporter->prefix : exporter->macro_prefix, out);
    else
      fputc(*text, out);
  }
}

const char *export_slot(Exporter *exporter, const Node *node, uint32_t samples) {
  const char *name = export_format(exporter, "%s_%u", export_upper(exporter, node->type->name),
                                   exporter->slots.count + 1);
  PUSH(exporter->arena, exporter->slots, (Slot){name, exporter->signal_count});
  exporter->signal_count += samples;
  return name;
}

const char *export_signal(Exporter *exporter, Value value, const char *sample) {
  const Equation *e = equation(exporter->equations, value);
  while (e->op == OP_INTERLEAVE && e->pace == PACE_CONTROL) {
    value = e->in[0];
    e = equation(exporter->equations, value);
  }
  if (e->pace == PACE_CONSTANT) return export_number(exporter, e->number);
  if (e->op == OP_INPUT) return export_format(exporter, "s->input[%u]", e->index);
  if (e->op == OP_CONTROL)
    return export_format(exporter, "s->param_%s.value", exporter->params[e->index]);
  const uint32_t samples = e->pace == PACE_CONTROL ? 1 : 1U << e->clock;
  const char **name = &exporter->signals[value];
  if (!*name) *name = export_slot(exporter, &exporter->graph->nodes.items[e->node], samples);
  return samples > 1 ? export_format(exporter, "s->signal[%s + %s]", *name, sample)
                     : export_format(exporter, "s->signal[%s]", *name);
}

const char *export_line(Exporter *exporter, Value line) {
  const Equation *e = equation(exporter->equations, line);
  return export_format(exporter, "s->line_%u, %u, s->head[%u]%s", e->index,
                       exporter->line_sizes[e->index], e->index, e->clock ? " + i" : "");
}

const char *export_write(Exporter *exporter, Value line, const char *sample) {
  const Equation *e = equation(exporter->equations, line);
  return export_format(exporter, "s->line_%u[s->head[%u]%s] = flush_tiny(%s);", e->index, e->index,
                       e->clock ? " + i" : "", sample);
}
