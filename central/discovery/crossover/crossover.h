/* The crossover: from a point near the optimum to an exact one, by Rosen's partitioning. The
 * central unit solves a master over the divisions' edges and limits. They add the edges that pay
 * and the limits that are broken, until there are none. */
#pragma once

#include "central/discovery/inquiry.h"
#include "common/newton/interior.h"

/* Each ends OUTCOME_OPTIMAL, OUTCOME_ENDED, or OUTCOME_STALLED if rounding has spoilt it. */

/* From Newton's point. It takes over the central unit's own guesses, which are
 * by activity and shared row. */
Outcome cross_over_from_steps(Inquiry *inquiry, Guess *guesses);
/* From the mix of proposals that inquiry->master holds. */
Outcome cross_over_from_mix(Inquiry *inquiry);
