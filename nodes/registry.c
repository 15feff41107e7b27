#include "nodes/registry.h"

#include <string.h>

#define NODE(name) extern const NodeType name##_node;
#include "generated/node_list.h"
#undef NODE

const NodeType *const node_types[] = {
#define NODE(name) &name##_node,
#include "generated/node_list.h"
#undef NODE
};

const uint32_t node_type_count = sizeof node_types / sizeof(const NodeType *);

const NodeType *node_type_find(const char *name) {
  for (uint32_t i = 0; i < node_type_count; i++)
    if (!strcmp(node_types[i]->name, name)) return node_types[i];
  return NULL;
}
