/* The simplex method in rational arithmetic: the top of the recovery ladder. */
#pragma once

#include "common/simplex/lp_state.h"

/* Whether the program is small enough for it. */
bool exact_is_affordable(const Lp *lp);
/* Fills the basis and the solution, rounded; after LP_UNBOUNDED, the whole ray too. */
LpStatus exact_solve(Lp *lp);
