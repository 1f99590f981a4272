/* Discovery: the blind central unit solves (M) by Dantzig-Wolfe, as in the paper's section 3. */
#pragma once

#include "central/master.h"
#include "central/plan.h"

/* Runs rounds of prices until the master is optimal for the whole firm. Fills the plan's prices,
 * and its bound. */
bool discover(Central *central, Master *master, Stage stage, Plan *plan);
