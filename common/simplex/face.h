/* Optimal faces: the sets of plans that tie. */
#pragma once

#include "common/model/model.h"
#include "common/model/span.h"
#include "common/simplex/lp.h"

/* The ranges that confine a solved program to its optimal face: each variable with a non-zero
 * reduced cost is fixed. The caller frees the result, which is numbered by variable. */
Range *face_of(const Lp *lp);

/* Finds the directions in which a part's use can move within the ranges of `lp`, which holds all
 * the part's rows and has just been solved. Resource i is measured in unit[i], and is ignored if
 * that is 0. `moves` must start empty; the costs and the solution of `lp` are overwritten. */
LpStatus face_explore(Lp *lp, const Part *part, const double *unit, int seed, Span *moves);
