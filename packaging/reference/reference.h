// The nodes' descriptors, written out for people and for editors.
#pragma once

#include <stdio.h>

#include "lua/catalog.h"
#include "nodes/signature.h"

#define REGENERATE "cmake --build build --target reference"

Phrase category_page(const Category *category);  // its path from docs/

void write_index(NodeTypes catalog, FILE *out);
void write_page(NodeTypes types, FILE *out);  // of one category
void write_luals(NodeTypes catalog, FILE *out);
