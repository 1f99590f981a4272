/* The choices that define one run. */
#pragma once

#include "common/model/discoveries.h"

typedef enum { METHOD_HIERARCHICAL, METHOD_DANTZIG_WOLFE, METHOD_GOALS, METHOD_PRICES } Method;
typedef enum { TIES_PRICES, TIES_GOALS, TIES_IGNORE } Ties;
typedef enum { CENTRAL_BLIND, CENTRAL_INFORMED } CentralKind;
typedef enum { ROUTE_CHAIN, ROUTE_DIRECT, ROUTE_TREE } Route;
/* A row is settled when no later division plans to use it; or, as in the paper, touches it. */
typedef enum { SETTLED_BY_PLAN, SETTLED_BY_PAPER } Settled;
typedef enum { REMAINDERS_OPEN, REMAINDERS_MASKED } Remainders;

typedef enum { REPAIR_NONE, REPAIR_LAP } Repair;
typedef enum { SHOCK_LIMITS, SHOCK_COSTS, SHOCK_RESOURCES } ShockKind;
typedef enum { REPLAN_ON_MISS, REPLAN_NEVER, REPLAN_ALWAYS } Replan;

/* The names on the command line and in results, in the order of the values. Each ends with NULL. */
extern const char *const method_names[], *const ties_names[], *const central_names[];
extern const char *const route_names[], *const discovery_names[], *const settled_names[];
extern const char *const remainders_names[], *const replan_names[], *const repair_names[],
                                                                        *const shock_names[];

/* No clock steers a run. Work is counted in numbers read, and a core reads about so many a second.
 */
#define WORK_PER_SECOND 3e8

/* When column generation is given up. */
typedef struct {
    double work; /* of all parties, or 0 for no limit */
    int rounds;  /* or 0 for no limit */
    bool of_cut; /* that hierplan chose. It is given up if the steps stall, and kept once it is near
                    the optimum. */
} Budget;

/* How the firm lives on after its plan. */
typedef struct {
    bool on;
    int periods; /* or 0, for the last that any party lists */
    double shock;
    int seed;
    Replan replan;
    double tolerance; /* the relative gap beyond which a period is a miss */
    Repair repair;
    unsigned shock_on; /* a bit for each ShockKind */
    double penalty;    /* a loss charges a broken row at so many times its price */
} Simulation;

typedef struct {
    Method method;
    Ties ties;
    CentralKind central;
    Route route;
    DiscoveryKind discovery;
    Settled settled;
    Remainders remainders;
    const int *order; /* the divisions, from 0, in an imposed order; or NULL */
    int max_rounds;   /* 0 for no limit */
    bool is_rival;    /* in a comparison: column generation, beside another discovery's run */
    Budget budget;
    Simulation simulation;
    const struct PriceRule *rule; /* that goes before the discovery, or NULL */
    double gap;                   /* within which a plan will do, or 0 */
    bool is_listed; /* in a comparison: its discovery was named, so it runs without a budget */
    bool claims;    /* a division answers by the model of --claim */
    bool sealed;    /* the central unit hears only sums */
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
    Settled settled;
    Remainders remainders;
    bool minor; /* it teaches little, and runs only on request */
} Variant;

extern const Variant all_variants[];
extern const int variant_count;
