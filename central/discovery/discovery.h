/* Discovery: the blind central unit solves (M) by rounds of prices, as in the paper's section 3. */
#pragma once

#include "central/discovery/inquiry.h"

typedef struct {
    Stage stage;
    double radius; /* of the box to which the divisions have been confined, or 0 */
    DiscoveryKind discovery;
    const struct PriceRule *rule; /* that goes first, or NULL */
} Terms;

/* Runs rounds, from the prices plan->v, until the master is optimal for the whole firm. Fills the
 * plan's prices, and its proof. */
bool discover(Central *central, Master *master, Terms terms, Plan *plan);
