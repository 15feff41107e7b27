// Values as C expressions. A short one that is read once, in its own stage, is written into its
// reader; the rest get names.
#include "engine/export/writer.h"

enum { LONGEST_INLINED = 44 };

void writer_say(const Writer *writer, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  fprintf(writer->out, "%*s", 2 * writer->indent, "");
  vfprintf(writer->out, format, arguments);
  fputc('\n', writer->out);
  va_end(arguments);
}

static const char *operand(const Writer *writer, Value v, Precedence weakest) {
  return writer->values[v].precedence >= weakest ? text_at(writer, v)
                                                 : FORMAT("(%s)", text_at(writer, v));
}

// Rounding depends on the grouping, so the right operand keeps its brackets.
static const char *infix(const Writer *writer, Value v, char sign, Precedence precedence) {
  const Value *in = code_at(writer, v)->in;
  writer->values[v].precedence = precedence;
  return FORMAT("%s %c %s", operand(writer, in[0], precedence), sign,
                operand(writer, in[1], precedence + 1));
}

static const char *call(const Writer *writer, const char *function, const Equation *e) {
  const char *arguments = text_at(writer, e->in[0]);
  for (uint32_t i = 1; i < equation_arity(e); i++)
    arguments = FORMAT("%s, %s", arguments, text_at(writer, e->in[i]));
  return FORMAT("%s(%s)", function, arguments);
}

// A table stands for the arguments by which a helper finds it.
static const char *table_text(const Writer *writer, Value table) {
  Exporter *exporter = writer->exporter;
  const uint32_t index = equation(exporter->equations, table)->index;
  exporter->table_is_read[index] = true;
  return FORMAT("table_%u, %u", index, exporter->equations->tables.items[index].count);
}

static const char *compose(const Writer *writer, Value v) {
  Exporter *exporter = writer->exporter;
  const Shape *shape = writer->part->shape;
  const Equation *e = code_at(writer, v);
  writer->values[v].precedence = BINDS_AS_NAME;
  switch (e->op) {
    case OP_ADD: return infix(writer, v, '+', BINDS_AS_SUM);
    case OP_SUB: return infix(writer, v, '-', BINDS_AS_SUM);
    case OP_MUL: return infix(writer, v, '*', BINDS_AS_PRODUCT);
    case OP_DIV: return infix(writer, v, '/', BINDS_AS_PRODUCT);
    case OP_NEG:
      writer->values[v].precedence = BINDS_AS_SIGN;
      return FORMAT("-%s", operand(writer, e->in[0], BINDS_AS_NAME));
    case OP_WIRE:
      writer->values[v].precedence = writer->values[e->in[0]].precedence;
      return text_at(writer, e->in[0]);
    case OP_INPUT: return export_signal(exporter, origin_of(writer, &shape->inputs, e->index), "i");
    case OP_LINE: return export_line(exporter, origin_of(writer, &shape->memories, e->index));
    case OP_TABLE: return table_text(writer, origin_of(writer, &shape->memories, e->index));
    case OP_STATE: return FORMAT("s->cell[%u]", writer->first_cell + e->index);
    case OP_TAP: return call(writer, "line_tap", e);
    case OP_CONVOLVE: return call(writer, "line_convolve", e);
    case OP_LOOKUP: return call(writer, "table_read", e);
    default: return call(writer, export_function(exporter, e->op), e);
  }
}

const char *writer_name(Writer *writer, Value v) {
  const Equation *e = code_at(writer, v);
  const char *stem = e->op == OP_STATE ? "state" : node_at(writer, e->node)->type->name;
  const char *role = writer->values[v].role;
  return FORMAT("%s_%u", role ? role : stem, ++writer->names);
}

// A comment with the value's line, if that has changed.
static const char *note_line(Writer *writer, Value v) {
  const Location here = node_at(writer, code_at(writer, v)->node)->location;
  if (here.line == writer->noted.line && here.file == writer->noted.file) return "";
  writer->noted = here;
  return FORMAT("  // %s:%u", export_file_name(writer->exporter, here.file), here.line);
}

// A value that already has a text has been declared, and is only assigned.
static void write_value(Writer *writer, Value v) {
  Expression *value = &writer->values[v];
  const Op op = code_at(writer, v)->op;
  if (!value->reads || op == OP_ITERATE) return;
  const char *target = value->text, *text = compose(writer, v);
  const bool leaf = op == OP_INPUT || op == OP_LINE || op == OP_TABLE;
  const bool named = value->reads > 1 || value->outlives_stage || value->role || op == OP_STATE ||
                     strlen(text) > LONGEST_INLINED;
  value->text = text;
  if (leaf || !named) return;
  if (value->stage == STAGE_UPDATE && value->outlives_stage)
    target = FORMAT("s->signal[%s]",
                    export_slot(writer->exporter, node_at(writer, code_at(writer, v)->node), 1));
  value->text = target ? target : writer_name(writer, v);
  value->precedence = BINDS_AS_NAME;
  writer_say(writer, "%s%s = %s;%s", target ? "" : "const double ", value->text, text,
             note_line(writer, v));
}

void writer_stage(Writer *writer, uint32_t stage, Value begin, Value end) {
  for (Value v = begin; v < end; v++)
    if (writer->values[v].stage == stage) write_value(writer, v);
}
