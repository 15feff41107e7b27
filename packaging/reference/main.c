// write_reference DOCS LUALS
#include <sys/stat.h>

#include "packaging/reference/reference.h"

static bool write_file(const char *path, void (*writer)(NodeTypes, FILE *), NodeTypes types) {
  FILE *out = fopen(path, "w");
  if (out) {
    writer(types, out);
    const bool failed = ferror(out);
    if (fclose(out) == 0 && !failed) return true;
  }
  perror(path);
  return false;
}

static bool write_docs(Arena *arena, const char *docs, NodeTypes catalog) {
  mkdir(arena_format(arena, "%s/nodes", docs), 0777);  // a failure shows at the first page
  for (const Category *category = categories; category->name; category++) {
    const NodeTypes types = category_nodes(catalog, category);
    const char *path = arena_format(arena, "%s/%s", docs, category_page(category).text);
    if (types.count > 0 && !write_file(path, write_page, types)) return false;
  }
  return write_file(arena_format(arena, "%s/nodes.md", docs), write_index, catalog);
}

int main(int count, char **words) {
  if (count != 3) {
    fputs("usage: write_reference DOCS LUALS\n", stderr);
    return 2;
  }
  Arena arena = {0};
  const NodeTypes catalog = catalog_read(&arena);
  const bool written =
      write_docs(&arena, words[1], catalog) && write_file(words[2], write_luals, catalog);
  arena_free(&arena);
  return written ? 0 : 1;
}
