/* A price rule of a user's own. It stands where the central unit would find its first prices, and a
 * built-in discovery finishes from what it leaves. */
#pragma once

#include "common/base/names.h"

#include <stdbool.h>

/* What the parties answer to one set of charges. Arrays are by resource. */
typedef struct {
    double *use, *excess; /* the central unit's activities count too */
    double value;         /* of the plans, as the cost of a minimisation */
    double bound;         /* that the charges prove on that cost, or -INFINITY */
    bool has_ray;
    /* In an open run; else NULL. */
    double *values; /* [divisions] */
    double *uses;   /* [divisions][resources] */
    bool *rays;     /* [divisions] */
} MarketAnswer;

/* The central unit, as a rule sees it. */
typedef struct RuleMarket {
    const struct Firm *firm;
    /* One counted round. With a weight, each party also pays half of that times the square of its
     * move from its last use. The answer holds until the next. NULL if the run has ended. */
    const MarketAnswer *(*ask)(struct RuleMarket *market, const double *charges, double weight);
} RuleMarket;

typedef struct PriceRule {
    const char *name;
    /* Leaves its last charges in charges[resources]. False if it has failed. */
    bool (*run)(const struct PriceRule *rule, RuleMarket *market, double *charges);
} PriceRule;
