/* The choices that define one run. */
#pragma once

#include <stdbool.h>

typedef enum { METHOD_HIERARCHICAL, METHOD_DANTZIG_WOLFE, METHOD_GOALS, METHOD_PRICES } Method;
typedef enum { TIES_PRICES, TIES_GOALS, TIES_IGNORE } Ties;
typedef enum { CENTRAL_BLIND, CENTRAL_INFORMED } CentralKind;
typedef enum { ROUTE_CHAIN, ROUTE_DIRECT } Route;

/* The names on the command line and in results, in the order of the values. Each ends with NULL. */
extern const char *const method_names[], *const ties_names[], *const central_names[],
                                                                  *const route_names[];

typedef struct {
    Method method;
    Ties ties;
    CentralKind central;
    Route route;
    const int *order; /* the divisions, from 0, in an imposed order; or NULL */
    int max_rounds;   /* 0 for no limit */
} Settings;
