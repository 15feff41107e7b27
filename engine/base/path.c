#include "engine/base/path.h"

#include <string.h>

char *path_beside(Arena *arena, const char *file, const char *name) {
  const int folder_length = name[0] == '/' ? 0 : (int)(path_name(file) - file);
  return arena_format(arena, "%.*s%s", folder_length, file, name);
}

const char *path_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

const char *path_extension(const char *path) {
  const char *dot = strrchr(path_name(path), '.');
  return dot ? dot + 1 : "";
}
