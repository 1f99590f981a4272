/* The recovery ladder: the simplex method is run in one way after another, until a claim of its
 * passes the checks of common/model/proof.h. */
#pragma once

#include "common/simplex/lp_state.h"

/* Climbs from the given rung. LP_OPTIMAL and LP_UNBOUNDED are proved. LP_INFEASIBLE is only a
 * claim, for lp.c to look into; lp->rung then says from where to go on. */
LpStatus ladder_climb(Lp *lp, Rung first);
