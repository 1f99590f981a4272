/* A proposal is all that the blind central unit learns of a plan: its cost and its use. */
#pragma once

#include "common/base/sparse.h"
#include "common/model/tolerance.h"
#include <stdlib.h>

typedef struct {
    bool ray; /* a direction in which the plan can grow for ever, not a plan */
    double cost;
    Sparse use;
    /* Where far larger terms cancel within a use, their size. The use has their rounding. */
    Sparse terms;
} Proposal;

static inline Proposal proposal_copy(const Proposal *proposal)
{
    return (Proposal){.ray = proposal->ray,
                      .cost = proposal->cost,
                      .use = sparse_copy(&proposal->use),
                      .terms = sparse_copy(&proposal->terms)};
}

static inline void proposal_free(Proposal *proposal)
{
    sparse_free(&proposal->use);
    sparse_free(&proposal->terms);
}

/* Adds `weight` times the proposal to use[]. */
static inline void proposal_add_use(const Proposal *proposal, double weight, Total *use)
{
    FOR_ENTRIES (e, proposal->use)
        total_add(&use[e->index], weight, e->value);
    FOR_ENTRIES (e, proposal->terms)
        use[e->index].size += fabs(weight * e->value);
}

typedef struct {
    int count;
    Proposal *items;
} Proposals;

static inline void proposals_free(Proposals *proposals)
{
    for (int k = 0; k < proposals->count; k++)
        proposal_free(&proposals->items[k]);
    free(proposals->items);
    *proposals = (Proposals){0};
}

/* cost_factor * cost - v * use */
static inline Sum proposal_value(const Proposal *proposal, double cost_factor, const double *v)
{
    Sum value = {cost_factor * proposal->cost, fabs(cost_factor * proposal->cost)};
    FOR_ENTRIES (e, proposal->use)
        sum_add(&value, -v[e->index] * e->value);
    FOR_ENTRIES (e, proposal->terms)
        value.size += fabs(v[e->index] * e->value);
    return value;
}

static inline bool proposal_is_same(const Proposal *a, const Proposal *b)
{
    if (a->ray != b->ray || a->use.count != b->use.count || clean_difference(a->cost, b->cost) != 0)
        return false;
    for (int i = 0; i < a->use.count; i++)
        if (a->use.entries[i].index != b->use.entries[i].index ||
            clean_difference(a->use.entries[i].value, b->use.entries[i].value) != 0)
            return false;
    return true;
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
