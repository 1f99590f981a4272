#include "central/delegation/ordering.h"

#include "central/delegation/order_search.h"
#include "common/base/memory.h"
#include "common/base/random.h"

#include <assert.h>

typedef struct {
    Claims claims;
    double *drift; /* [shared rows] the error in what remains, in multiples of one division's
                      rounding */
    double amplification;
    Random random;
} Placing;

/* A division that takes what remains also takes over the rounding in it, and may pass that on
 * enlarged; down a long chain it can grow without bound. So a typical error is followed along.
 * Returns false if it would grow too large here, and then counts on the division's having goals. */
static bool carry_rounding(Placing *placing, const Member *member, const Prospect *prospect)
{
    /* Disguised directions tell little of the true proportions, so they count only after a failure.
     */
    if (is_sealed(placing->claims.central) && placing->amplification == MOST_AMPLIFICATION)
        return true;
    int count = member->row_count;
    double *target = NEW(double, 2 * count), *shift = target + count;
    for (int i = 0; i < count; i++)
        target[i] = prospect->settled[i] ? -placing->drift[member->rows[i]] : 0;
    Span open = span_copy(&prospect->open);
    span_follow(&open, prospect->settled, target, shift);
    span_follow(&open, NULL, target, shift);
    bool stable = true;
    for (int i = 0; i < count; i++)
        stable &= fabs(shift[i]) <= placing->amplification;
    for (int i = 0; i < count; i++)
        placing->drift[member->rows[i]] +=
            (stable ? shift[i] : 0) + random_real(&placing->random, -1, 1);
    span_free(&open);
    free(target);
    return stable;
}

static Place describe_place(Placing *placing, int d)
{
    const Member *member = &placing->claims.central->members[d];
    Prospect prospect = prospect_of(&placing->claims, d);
    bool stable = carry_rounding(placing, member, &prospect),
         *pivots = NEW(bool, member->row_count);
    Place place = {prospect.slacks + prospect.open.rank, prospect.slacks};
    place.m0 += stable ? span_hold(&prospect.open, prospect.settled, NULL) : 0;
    span_hold(&prospect.open, NULL, pivots);
    for (int i = 0; i < member->row_count; i++) {
        Role role = role_if_next(&placing->claims, d, member->rows[i]);
        if (role != ROLE_PRICED && (stable || role != ROLE_SETTLED))
            labels_add(&place.roles, i, (int)role);
        if (pivots[i])
            sparse_add(&place.goals, i,
                       sparse_at(&placing->claims.plan->shares[d].use, member->rows[i]));
    }
    free(pivots);
    prospect_free(&prospect);
    return place;
}

enum { GREEDY = false, IMPROVED = true };

static Ordering find(const Central *central, const Plan *plan, double amplification, bool thorough)
{
    int p = central->count, m = central->program.row_count;
    Placing placing = {claims_create(central, plan), NEW(double, m), amplification};
    Ordering ordering = {NEW(int, p), NEW(Place, p), p, .supply = NEW(double, m)};
    ordering.fewest_goals = order_search(&placing.claims, ordering.order, thorough);
    if (central->settings->order)
        memcpy(ordering.order, central->settings->order, (size_t)p * sizeof(int));
    for (int k = 0; k < p; k++) {
        int d = ordering.order[k];
        ordering.places[d] = describe_place(&placing, d);
        assert(ordering.places[d].goals.count <= ordering.places[d].r - ordering.places[d].m0);
        ordering.goals += ordering.places[d].goals.count;
        add_claims(&placing.claims, d, -1);
    }
    for (int i = 0; i < m; i++)
        ordering.supply[i] = placing.claims.rows[i].supply;
    claims_free(&placing.claims);
    free(placing.drift);
    return ordering;
}

Ordering ordering_find(const Central *central, const Plan *plan, double amplification)
{
    return find(central, plan, amplification, IMPROVED);
}

int ordering_greedy_goals(const Central *central, const Plan *plan)
{
    Ordering ordering = find(central, plan, MOST_AMPLIFICATION, GREEDY);
    int goals = ordering.goals;
    ordering_free(&ordering);
    return goals;
}

void ordering_free(Ordering *ordering)
{
    for (int d = 0; d < ordering->count; d++) {
        labels_free(&ordering->places[d].roles);
        sparse_free(&ordering->places[d].goals);
    }
    free(ordering->places);
    free(ordering->order);
    free(ordering->supply);
    *ordering = (Ordering){0};
}
