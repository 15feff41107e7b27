#include "lua/embedded.h"

#include <string.h>

const EmbeddedFile embedded_files[] = {
#include "generated/lua_files.inc"
    {0},
};

const EmbeddedFile *embedded_find(const char *name) {
  for (const EmbeddedFile *file = embedded_files; file->name; file++)
    if (strcmp(file->name, name) == 0) return file;
  return NULL;
}

const char *embedded_node_name(const EmbeddedFile *file) {
  static const char folder[] = "library.";
  const size_t length = sizeof folder - 1;
  return strncmp(file->name, folder, length) == 0 ? file->name + length : NULL;
}

const EmbeddedFile *embedded_node(const char *node) {
  for (const EmbeddedFile *file = embedded_files; file->name; file++) {
    const char *name = embedded_node_name(file);
    if (name && strcmp(name, node) == 0) return file;
  }
  return NULL;
}
