/* From a basis to a solution that is right to its last digits. The simplex method's own is right
 * only to its tolerances, in its own scaling. Here the residuals are taken in extended precision,
 * and the basis is solved for their correction. */
#pragma once

#include "common/simplex/lp_state.h"

/* One step is nearly always enough, and more than these do not help. */
enum { FULL_POLISH = 4 };

/* Each rewrites a part of the solution that engine_solve left, in at most so many steps. */

/* lp->value becomes the basis's point, which may lie beyond its bounds. */
void polish_values(Lp *lp, int steps);
/* lp->ray becomes the whole direction in which its entering variable moves the basis. */
void polish_ray(Lp *lp, int steps);
/* The rows' prices in lp->dual. */
void polish_prices(Lp *lp, int steps);
