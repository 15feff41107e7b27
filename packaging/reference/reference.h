// The nodes' descriptors, written out for people and for editors.
#pragma once

#include <stdio.h>

#include "lua/catalog.h"
#include "nodes/signature.h"

#define REGENERATE "cmake --build build --target reference"

void write_markdown(NodeTypes catalog, FILE *out);
void write_luals(NodeTypes catalog, FILE *out);
