/* The reference for the tests: GLPK's simplex method in rational arithmetic, on the whole model. */
#pragma once

#include "common/model/model.h"

/* The status and the optimum of the model as its doubles stand. With a `shift`, every row limit is
 * first moved outward by that share of its size, or inward if that is negative. */
Status oracle_solve(const Model *model, double shift, double *objective);
