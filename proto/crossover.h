/* What the parties tell each other in the crossover (Rosen's partitioning).
 *
 * A division stands at a point of *rest*. An *edge* is a way to leave it: one of its variables
 * changes by one unit, and its basic variables follow so that the private rows still hold. The
 * central unit chooses a *level* for each edge. A *limit* says how far the levels can go together
 * before a basic variable meets its bound. Edges and limits have numbers, and no names. */
#pragma once

#include "proto/proposal.h"

/* That the division is to choose a basis, at a mix of its proposals or else where it stands. */
typedef struct {
    double primal, dual; /* these three told of a last step, and old transcripts have them */
    int withdraws;
    Sparse weights; /* of the mix */
} Cross;

/* What a division adds to the master. */
typedef struct {
    Proposals rest;      /* its cost and use there, in the first answer only */
    Proposals edges;     /* the cost and use of one unit of each new edge */
    Sparse lower, upper; /* of their levels, by new edge; where one is missing there is no end */
    int inside;          /* so many of them, from the first, seem to end inside their range */
    /* All its limits, or none if nothing is new. Each reads  use * levels <= cost,  by edge. One
     * that was sent before has only its entries for the new edges. */
    Proposals limits;
    Proposals plan; /* what the levels come to, if they break no limit */
} Edges;

/* What the master found. */
typedef enum {
    FINDING_OPTIMUM, /* levels and prices */
    FINDING_PLAN,    /* levels, whatever they cost */
    FINDING_RAY,     /* levels that pay, and can grow for ever */
    FINDING_NO_PLAN, /* prices that are Farkas's weights */
} Finding;

typedef struct {
    int finding;
    Sparse levels;       /* by edge */
    Sparse prices;       /* those that changed */
    Sparse limit_prices; /* by limit */
} Levels;
