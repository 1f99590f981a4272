/* Random firms with the numbers that modellers really write. */
#pragma once

#include "tests/support/random_firm.h"

typedef enum {
    HARD_BOUNDS,       /* 1e9 for infinite bounds */
    HARD_PENALTIES,    /* rows that may be broken at a cost of up to 1e14 */
    HARD_SWITCHES,     /* big-M */
    HARD_UNITS,        /* up to 1e8 apart */
    HARD_COEFFICIENTS, /* a few, 1e6 to 1e12 times their neighbours */
    HARD_FIXED_COSTS,  /* of up to 1e9, which net out between divisions */
    HARD_FIXED_USES,   /* likewise */
    HARD_STORES,       /* free variables, bounds a hair off, and costs from 0.0005 to 20000 */
    HARD_CHAINS,       /* of conversions, whose gains and losses all but cancel */
    HARD_NETWORKS,     /* whose rows and columns are dependent, until new units round them */
    HARD_MARKETS,      /* the same, with nodes that the divisions share */
    HARD_NO_LIMITS,    /* 1e10 or 1e15 for infinite bounds */
    HARD_OWN_OFFSETS,  /* uses of up to 1e9, which net out within one division */
    HARD_GRIDS,        /* see grid_firm.h */
    HARD_KINDS,
} HardKind;

extern const char *const hard_kind_names[HARD_KINDS];

/* Also gives the exact status and optimum. */
Sample hard_draw(HardKind kind, int seed, Status *status, double *optimum);
