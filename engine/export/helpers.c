// The small functions that exported code may call. Only those that it does call are written, since
// compilers warn of the rest.
#include "engine/export/exporter.h"

static const char scalar_text[] = {
#include "generated/scalar.h.inc"
};
static const char runtime_text[] = {
#include "generated/runtime.txt.inc"
};
static const char search_header[] = {
#include "generated/search.h.inc"
};
static const char search_source[] = {
#include "generated/search.c.inc"
};

// Whether the operation's text is one call on its operands, such as `pow(a, b)`.
static bool is_call(Op op) {
  const char *text = operations[op].text, *rest = text + strcspn(text, "( ");
  return strcmp(rest, operations[op].arity == 1 ? "(a)" : "(a, b)") == 0;
}

const char *export_function(Exporter *exporter, Op op) {
  const char *text = operations[op].text;
  return is_call(op) ? export_format(exporter, "%.*s", (int)strcspn(text, "("), text)
                     : export_format(exporter, "op_%s", operations[op].name);
}

static bool calls(Exporter *exporter, const char *code, const char *name, size_t length) {
  return strstr(code, export_format(exporter, "%.*s(", (int)length, name));
}

// Each paragraph of the text that defines a function which the code calls.
static void write_called(Exporter *exporter, const char *text, const char *code, FILE *out) {
  while (*text) {
    const char *gap = strstr(text, "\n\n");
    const size_t size = gap ? (size_t)(gap - text) + 1 : strlen(text);
    const char *paragraph = export_format(exporter, "%.*s\n", (int)size, text);
    const char *definition = strstr(paragraph, "static ");
    text += size + (gap != NULL);
    if (!definition) continue;
    const char *end = strchr(definition, '('), *name = end;
    while (name[-1] != ' ') name--;
    if (calls(exporter, code, name, (size_t)(end - name))) export_expand(exporter, paragraph, out);
  }
}

// The engine's own text, but private to the exported file.
static void write_search(const char *text, FILE *out) {
  static const char entry[] = "int newton_search(", include[] = "#include ";
  while (*text) {
    const size_t length = strcspn(text, "\n");
    if (strncmp(text, entry, sizeof entry - 1) == 0) fputs("static ", out);
    if (strncmp(text, include, sizeof include - 1) != 0) fprintf(out, "%.*s\n", (int)length, text);
    text += length + (text[length] != '\0');
  }
  fputc('\n', out);
}

void export_helpers(Exporter *exporter, const char *code, FILE *out) {
  static const char *const parameters[] = {"", "double a", "double a, double b",
                                           "double a, double b, double c"};
  if (strstr(code, "newton_search(")) {
    write_search(search_header, out);
    write_search(search_source, out);
  }
  write_called(exporter, scalar_text, code, out);
  for (Op op = 0; op_is_arithmetic(op); op++) {
    const char *name = export_function(exporter, op);
    if (!is_call(op) && calls(exporter, code, name, strlen(name)))
      fprintf(out, "static inline double %s(%s) { return %s; }\n\n", name,
              parameters[operations[op].arity], operations[op].text);
  }
  write_called(exporter, runtime_text, code, out);
}
