// The files of lua/library and lua/circuit, which the build puts into the program.
#pragma once

typedef struct {
  const char *name;  // its path from lua/, with dots for slashes and no ending: "library.comb"
  const char *path;  // "library/comb.lua"
  const char *text;
} EmbeddedFile;

extern const EmbeddedFile embedded_files[];  // ends with a NULL name

// NULL if there is none of that name.
const EmbeddedFile *embedded_find(const char *name);

// The file that defines a node, or NULL.
const EmbeddedFile *embedded_node(const char *node);

// The node that a file defines, or NULL.
const char *embedded_node_name(const EmbeddedFile *file);
