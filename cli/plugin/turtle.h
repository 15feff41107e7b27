// The Turtle files, from which a host learns of a plugin without running it.
#pragma once

#include "cli/plugin/design.h"

// `name` as a part of a URI.
const char *uri_escaped(Arena *arena, const char *name);

// Whether it is an absolute URI that Turtle can hold as it is.
bool uri_is_fit(const char *uri);

void turtle_write_manifest(const Design *design, FILE *stream);
void turtle_write_ports(const Design *design, FILE *stream);
