#include "engine/backend/print.h"

#include <ctype.h>
#include <stdlib.h>

static const char sizes_text[] = {
#include "generated/sizes.h.inc"
};
static const char machine_text[] = {
#include "generated/machine.h.inc"
};
static const char pieces_text[] = {
#include "generated/pieces.h.inc"
};
static const char maths_text[] = {
#include "generated/maths.h.inc"
};
static const char scalar_text[] = {
#include "generated/scalar.h.inc"
};
static const char vectors_text[] = {
#include "generated/vectors.h.inc"
};
static const char memories_text[] = {
#include "generated/memories.h.inc"
};
static const char entry_text[] = {
#include "generated/entry.h.inc"
};

void print_own_text(FILE *out, const char *text, const char *entry) {
  static const char include[] = "#include \"";
  while (*text) {
    const size_t length = strcspn(text, "\n");
    const char *found = entry && isalpha((unsigned char)*text) ? strstr(text, entry) : NULL;
    if (found && found < text + length && strncmp(text, "static", strlen("static")) != 0)
      fputs("OUTLINE ", out);
    if (strncmp(text, include, sizeof include - 1) != 0) fprintf(out, "%.*s\n", (int)length, text);
    text += length + (text[length] != '\0');
  }
  fputc('\n', out);
}

static void print_plain_maths(FILE *out) {
  static const char *const parameters[] = {"", "double a", "double a, double b",
                                           "double a, double b, double c"};
  fprintf(out, "#else\n%s\n", scalar_text);
  for (Op op = OP_DIV + 1; op_is_arithmetic(op); op++) {
    const Operation *row = &operations[op];
    fprintf(out, "INLINE double one_%s(%s) { return %s; }\n#define wide_%s one_%s\n", row->name,
            parameters[row->arity], row->text, row->name, row->name);
  }
}

void print_prelude(FILE *out, bool portable) {
  print_own_text(out, sizes_text, NULL);
  print_own_text(out, machine_text, NULL);
  fprintf(out, "%s\n#if PIECE > 1\n", pieces_text);
  for (int lone = 0; lone < 2; lone++) {
    const char *type = lone ? "one" : "wide";
    fprintf(out, "#define V %s\n#define B %s_bits\n#define N %s\n#define F(name) %s_##name\n%s\n",
            type, type, lone ? "1" : "PIECE", type, maths_text);
  }
  if (portable) print_plain_maths(out);
  fputs("#endif\n\n", out);
  for (Op op = 0; op_is_arithmetic(op); op++)
    fprintf(out, "LIFT_%u(%s)\n", operations[op].arity, operations[op].name);
  fprintf(out, "\n%s\n%s\n%s\n", vectors_text, memories_text, entry_text);
}

void print_number(FILE *out, double number) {
  if (!isfinite(number)) {
    fputs(isnan(number) ? "NO_NUMBER" : number > 0 ? "ENDLESS" : "MINUS_ENDLESS", out);
    return;
  }
  char text[32];
  for (int digits = 15; digits <= 17; digits++) {
    snprintf(text, sizeof text, "%.*g", digits, number);
    if (strtod(text, NULL) == number) break;
  }
  // A host may have set a locale with a decimal comma.
  char *comma = strchr(text, ',');
  if (comma) *comma = '.';
  fprintf(out, "%s%s", text, strpbrk(text, ".e") ? "" : ".0");
}

static bool is_word(const char *text, size_t length, const char *word) {
  return strlen(word) == length && !strncmp(text, word, length);
}

void print_expression(FILE *out, const Instruction *own, OperandPrinter *print_operand,
                      void *context) {
  static const char *const operands[] = {"", "(a)", "(a, b)", "(a, b, c)"};
  const char *text = code_facts[own->code].text;
  if (code_is_arithmetic(own->code)) {
    fprintf(out, "%s_%s", type_name(own->type), code_facts[own->code].name);
    text = operands[instruction_arity(own)];
  }
  for (size_t length; *text; text += length) {
    length = strspn(text, "abcdefghijklmnopqrstuvwxyz_");
    if (length == 1 && *text >= 'a' && *text <= 'c')
      print_operand(out, context, own->in[*text - 'a']);
    else if (is_word(text, length, "index"))
      fprintf(out, "%u", own->index);
    else if (is_word(text, length, "size"))
      fprintf(out, "%u", own->size);
    else if (is_word(text, length, "other"))
      fprintf(out, "%u", own->other);
    else if (is_word(text, length, "number"))
      print_number(out, own->number);
    else
      fwrite(text, 1, length += !length, out);
  }
}

// A product goes into its sum: a compiler fuses the two only if no branch lies between them.
static bool is_in_place(const Instruction *own) {
  return code_is_leaf(own->code) ||
         (own->code == OP_MUL && own->level == LEVEL_STEP && own->readers == READ_BY_A_SUM);
}

static void print_value(FILE *out, void *context, Ref ref) {
  const Instruction *source = (const Instruction *)context + ref;
  if (is_in_place(source))
    print_expression(out, source, print_value, context);
  else
    fprintf(out, "%c%u", source->type == TYPE_ONE ? 's' : 'v', ref);
}

// Compilers warn of a variable that nothing reads.
static bool needs_variable(const Instruction *own) {
  return own->readers != READ_BY_NONE && !is_in_place(own);
}

// A value of Newton's loop is read after it, so all are declared ahead.
static void print_declarations(FILE *out, const Routine *routine, Type type) {
  enum { A_LINE = 14 };
  uint32_t count = 0;
  for (Ref ref = 0; ref < routine->code.count; ref++) {
    const Instruction *own = &routine->code.items[ref];
    if (own->type != type || !needs_variable(own)) continue;
    if (count % A_LINE)
      fputs(", ", out);
    else
      fprintf(out, "%s  %s ", count ? ";\n" : "", type_name(type));
    print_value(out, routine->code.items, ref);
    count++;
  }
  if (count) fputs(";\n", out);
}

void print_routine(FILE *out, const Routine *routine, bool seams) {
  fputs(" {\n  ENTER;\n", out);
  print_declarations(out, routine, TYPE_VEC);
  print_declarations(out, routine, TYPE_ONE);
  int depth = 1;
  for (Ref ref = 0; ref < routine->code.count; ref++) {
    Instruction own = routine->code.items[ref];
    if (is_in_place(&own) || own.code == DO_MARK) continue;
    if (own.code == DO_SEAM && !seams) own.code = DO_COPY_VEC;
    depth -= own.code == DO_END;
    fprintf(out, "%*s", 2 * depth, "");
    depth += code_opens(own.code);
    if (needs_variable(&own)) {
      print_value(out, routine->code.items, ref);
      fputs(" = ", out);
    } else if (own.type != TYPE_VOID) {
      fputs("(void)", out);
    }
    print_expression(out, &own, print_value, routine->code.items);
    fputs(own.code < DO_STEPS ? ";\n" : "\n", out);
  }
  fputs("}\n\n", out);
}
