/* L_j, where the central unit cannot read it off the proposals: after a crossover, and under seal.
 */
#pragma once

#include "central/plan.h"

/* Has each division name its L_j, and puts it into the plan. */
bool explore_moves(Central *central, Plan *plan);
