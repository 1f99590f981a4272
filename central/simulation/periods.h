/* A simulation, from the central unit's side. In each period the divisions act on their standing
 * instructions. The central unit sees none of their changes, but their reports give it a dual bound
 * at the standing prices, and so it sees a miss. */
#pragma once

#include "central/plan.h"

/* Settles how many periods there are. Both functions do nothing outside a simulation. */
bool periods_are_known(Central *central, const Schedule *schedule);
/* After the first plan, which it may replace. Adds the periods to that plan's result. */
void periods_live_through(Central *central, const Schedule *schedule, Plan *plan);
