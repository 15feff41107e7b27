// Names from a patch as C.
#include "engine/base/path.h"
#include "engine/export/exporter.h"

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
const char *export_identifier(Arena *arena, const char *name) {
  char *const identifier = NEW(arena, char, 2 * strlen(name) + 1);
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

void export_title(Exporter *exporter, FILE *out) {
  fprintf(out, "// %s, " EXPORT_MARK " " INSTANTER_VERSION,
          export_comment(exporter, path_name(exporter->graph->path)));
}

void export_expand(const Exporter *exporter, const char *text, FILE *out) {
  for (; *text; text++) {
    if (*text == '$' || *text == '@')
      fputs(*text == '$' ? exporter->prefix : exporter->macro_prefix, out);
    else
      fputc(*text, out);
  }
}
