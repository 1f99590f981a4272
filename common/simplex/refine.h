/* Iterative refinement (Gleixner, Steffy and Wolter). What the simplex method overlooked within its
 * tolerances is scaled up until it is of size 1, and the method goes on from the same basis. */
#pragma once

#include "common/simplex/lp_state.h"

/* Each takes a polished and examined solution, and returns as engine_solve does. The basis is then
 * new, and the solution is to be polished. */

enum { TO_ANY_POINT = false, TO_THE_OPTIMUM = true };

/* For a point that misses some limits. Unless `optimal`, any feasible point will do. */
LpStatus refine_values(Lp *lp, bool optimal);
/* For a feasible point at which some rates have the wrong sign. */
LpStatus refine_prices(Lp *lp);
