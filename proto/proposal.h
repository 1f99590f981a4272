/* A proposal is all that the blind central unit learns of a plan: its cost and its use. */
#pragma once

#include "common/base/sparse.h"
#include "common/model/tolerance.h"
#include <stdlib.h>

typedef struct {
    bool ray; /* a direction in which the plan can grow for ever, not a plan */
    double cost;
    Sparse use;
} Proposal;

typedef struct {
    int count;
    Proposal *items;
} Proposals;

static inline void proposals_free(Proposals *proposals)
{
    for (int k = 0; k < proposals->count; k++)
        sparse_free(&proposals->items[k].use);
    free(proposals->items);
    *proposals = (Proposals){0};
}

/* cost_factor * cost - v * use */
static inline Sum proposal_value(const Proposal *proposal, double cost_factor, const double *v)
{
    Sum value = {cost_factor * proposal->cost, fabs(cost_factor * proposal->cost)};
    FOR_ENTRIES (e, proposal->use)
        sum_add(&value, -v[e->index] * e->value);
    return value;
}

/* A doubt, a residual or a gap that has no bound travels as this. */
#define UNPROVED 0x1p127

/* Whether one point's value beats another's by more than noise. */
static inline bool value_beats(Sum value, Sum rival)
{
    return value.value < rival.value - TOL_NOISE * larger(value.size, rival.size);
}

/* Whether a proposal ties with the best point. For a ray, `best` is ignored. Both sides of the
 * protocol judge by this function, so they agree. */
static inline bool proposal_ties(bool ray, Sum value, Sum best, double allowance)
{
    Sum loss = ray ? value : (Sum){value.value - best.value, larger(value.size, best.size)};
    return loss.value <= larger(TOL_TIE * loss.size, allowance);
}
