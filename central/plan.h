/* A solution of (M) as the central unit has it, by discovery or by disclosure. */
#pragma once

#include "central/state.h"
#include "common/model/span.h"

typedef struct {
    Sparse use;     /* a_j, by shared row */
    Sparse weights; /* on the division's proposals */
    Span moves;     /* L_j, by the division's resources, in the plan's units */
    Labels claims;  /* under seal, in place of `use`: the shared rows that it plans to use */
} Share;

typedef struct Plan {
    double *v;    /* [shared rows] */
    double *unit; /* [shared rows] the natural size of each */
    double *own;  /* the levels of the central unit's activities */
    Share *shares;
    int count;
    Share summed;   /* under seal: the use and the weights of all divisions together */
    Stage stage;    /* in which it was found */
    bool of_points; /* each share is a point that its division arrived at, and no mix */
    Sum cost;
    double gap;        /* no plan costs less than this one by more */
    double bound_size; /* of the terms behind that gap */
    double residual;   /* the largest of its rows' */
    double cost_size;  /* the natural size of a cost */
    double allowance;  /* a loss this small has to count as a tie, or the plan itself is not tied */
} Plan;

Plan plan_create(const Central *central);
void plan_free(Plan *plan);
/* The share that holds a division's weights: its own, or under seal that of all. */
const Share *plan_share(const Central *central, const Plan *plan, int d);
Share *plan_share_of_pool(const Central *central, Plan *plan, int pool);
/* The central unit's own use of each shared row. The caller frees this and the next. */
Total *plan_own_use(const Central *central, const Plan *plan);
/* The whole planned use of each shared row. */
Total *plan_total_use(const Central *central, const Plan *plan);
