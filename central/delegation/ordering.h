/* The ordering: who solves when, which rows are settled for each division, and which goals it
 * needs.
 *
 * By the paper's Theorem 3, a division's choice is unique once r_j independent conditions hold its
 * use. Its settled rows give m_0j of them, and goals must give the other r_j - m_0j. An ordering
 * is complete if nobody needs a goal. */
#pragma once

#include "central/plan.h"

/* One division in an ordering. Vectors are numbered by its own resources. */
typedef struct {
    int r, m0;
    Labels roles; /* all but ROLE_PRICED */
    Sparse goals; /* the planned use of r - m0 resources, zeros included */
} Place;

typedef struct {
    int *order;
    Place *places; /* by division */
    int count, goals;
    int fewest_goals; /* no order needs fewer */
    double *supply;   /* [shared rows] d_0: the limit from which the remainder counts down */
} Ordering;

/* Follows the order that the settings impose, or searches for the one with the fewest goals. Where
 * the turns would enlarge rounding more than `amplification` times, goals replace settled rows. */
Ordering ordering_find(const Central *central, const Plan *plan, double amplification);
/* The goals of the first order that the search would try. */
int ordering_greedy_goals(const Central *central, const Plan *plan);
void ordering_free(Ordering *ordering);
