// What other programs call our nodes, for a user who brings their names along.
#pragma once

// The node that does the job of `name`, in any case; or NULL.
const char *node_known_as(const char *name);
