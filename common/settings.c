#include "common/settings.h"

#include <stddef.h>

const char *const method_names[] = {"hierarchical", "dantzig-wolfe", "goals", "prices", NULL};
const char *const ties_names[] = {"prices", "goals", "ignore", NULL};
const char *const central_names[] = {"blind", "informed", NULL};
const char *const route_names[] = {"chain", "direct", NULL};
