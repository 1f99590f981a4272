/* Solutions that rest on the last digits of the data.
 *
 * The balances of a network add up to nothing, and a cycle in it changes nothing. Once 0.1 has been
 * rounded to binary, neither is quite true. Taken at its last digit the model then forbids good
 * plans, at prices of 1e20, or makes goods out of nothing, by sending 1e20 round a cycle. Such a
 * solution is optimal for those digits, and wrong for the model as it was written. */
#pragma once

#include "common/simplex/lp_state.h"

/* Whether the prices are so large that costs which matter are lost in their rounding. */
bool digits_drown_costs(const Lp *lp);
/* Whether the optimum differs from a rival's, and by no more than the last digits are worth. */
bool digits_explain_difference(const Lp *lp, const Lp *rival);
/* Whether only equations miss, each with its slack in the basis as a redundant one has, and each by
 * no more than the rounding of the plan's largest value. */
bool digits_explain_misses(const Lp *lp);
