// Every node that a patch can call, whether it is written in C or in Lua.
#pragma once

#include "engine/base/arena.h"
#include "nodes/catalog.h"

typedef LIST(const NodeType *) NodeTypes;

// In the order of the reference: by category, then by name. They live as long as the arena.
NodeTypes catalog_read(Arena *arena);

NodeTypes category_nodes(NodeTypes catalog, const Category *category);
