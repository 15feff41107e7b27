// The nodes' descriptors, written out for people and for editors.
#pragma once

#include <stdio.h>

#include "nodes/catalog.h"
#include "nodes/signature.h"

#define REGENERATE "cmake --build build --target reference"

void write_markdown(Arena *arena, FILE *out);
void write_luals(Arena *arena, FILE *out);
