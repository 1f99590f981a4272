/* The inside of a Partition. */
#pragma once

#include "common/simplex/basis.h"
#include "division/discovery/partition.h"

typedef struct {
    int variable;
    Sparse change; /* of each variable that moves, for one natural unit of its own */
} Edge;

typedef struct {
    int variable;
    double sign; /* 1 for its upper bound, and -1 for its lower one */
} Limit;

/* What is known of one variable. */
typedef struct {
    bool is_edge;
    bool is_moved;   /* by some edge that was sent */
    int limit_of[2]; /* 1 + the number of the limit on its lower and on its upper bound, or 0 */
} Told;

struct Partition {
    Holding holding;
    int columns, variables;
    Basis *basis;
    Guess *guesses; /* [variables] */
    Told *told;     /* [variables] */
    double *rest;   /* [variables] */
    double *x;      /* [variables] */
    double *rate;   /* [variables] the reduced costs at the last prices, with no noise */
    Edge *edges;
    Limit *limits;
    int edge_count, limit_count;
};

static inline Crash partition_crash(const Partition *partition, const Range *ranges)
{
    return (Crash){.program = partition->holding.program,
                   .rows = partition->holding.private_rows,
                   .range = ranges,
                   .unit = partition->holding.unit,
                   .independence = TOL_INDEPENDENT};
}

/* The number of entries of a variable, in all rows. */
static inline int partition_length(const Partition *partition, int k)
{
    return k < partition->columns ? program_column(partition->holding.program, k).count : 1;
}

/* The cost and use of `scale` units of an edge. The caller frees the use. */
Proposal partition_appraise(const Partition *partition, Terms edge, double scale);
