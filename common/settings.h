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

/* Whether the method can end incoherent on a firm that has an optimum. */
static inline bool settings_may_miss(const Settings *settings)
{
    return settings->method == METHOD_PRICES ||
           (settings->method == METHOD_HIERARCHICAL && settings->ties == TIES_IGNORE);
}

/* Every variant that makes sense, in the order in which a comparison shows them. */
typedef struct {
    Method method;
    CentralKind central;
    Ties ties;
    Route route;
    bool minor; /* it teaches little, and runs only on request */
} Variant;

extern const Variant all_variants[];
extern const int variant_count;
