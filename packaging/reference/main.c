// write_reference MARKDOWN LUALS
#include "packaging/reference/reference.h"

static bool write_file(const char *path, void (*writer)(NodeTypes, FILE *)) {
  FILE *out = fopen(path, "w");
  if (out) {
    Arena arena = {0};
    writer(catalog_read(&arena), out);
    arena_free(&arena);
    const bool failed = ferror(out);
    if (fclose(out) == 0 && !failed) return true;
  }
  perror(path);
  return false;
}

int main(int count, char **words) {
  if (count != 3) {
    fputs("usage: write_reference MARKDOWN LUALS\n", stderr);
    return 2;
  }
  return write_file(words[1], write_markdown) && write_file(words[2], write_luals) ? 0 : 1;
}
