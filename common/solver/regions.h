/* A better basis for a large program whose rows are tied only to their neighbours.
 *
 * Each of GLPK's steps costs time in proportion to all the rows. Where the basis falls into small
 * independent pieces, a region of some hundred rows can be solved on its own, with the columns that
 * cross its border held where they are. The regions' bases together are a basis again. */
#pragma once

#include "common/solver/lp_state.h"

/* Changes only lp->basis, and does nothing if the basis does not fall apart. */
void regions_improve(Lp *lp);
