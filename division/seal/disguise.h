/* L_j, as a sealed division tells it. The ordering needs only the rank of L_j on each set of rows.
 * Scaling each resource by a secret factor keeps those ranks, and hides the proportions. */
#pragma once

#include "division/discovery/proposer.h"
#include "proto/message.h"

/* Among which of its proposals a division is indifferent. */
typedef struct {
    const Proposer *proposer; /* at the final prices */
    const Sparse *weights;    /* of the plan */
    double allowance;         /* of those that tie with it */
    bool of_point;            /* the plan is its standpoint, and no mix */
} Indifference;

/* The factors are drawn from the part and the division's number, so that runs repeat. If there are
 * no directions, the answer is empty. */
void disguise_directions(const Indifference *indifference, const Part *part, int number,
                         Directions *answer);
