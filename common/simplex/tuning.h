/* The tuned constants of the simplex method and its ladder. Every answer is checked, so a bad one
 * costs only time. */
#pragma once

#include "common/model/tolerance.h"

/* Choosing a basis. */

/* A column that is so nearly dependent stays out of the basis. That costs an edge, and keeps the
 * other edges' digits. */
#define TOL_INDEPENDENT 1e-4
/* A pivot is at least this share of the largest that it could be. Among those the sparsest row
 * wins. This is the usual threshold of sparse LU codes. */
#define PIVOT_THRESHOLD 0.1

/* Calling GLPK. */

/* GLPK gets the program in natural units, with its largest cost about this large: it would scale
 * costs beyond 1000 again, by a factor that is no power of two. */
#define COST_SIZE 512.0
/* The presolver pays from some hundreds of rows. It nearly halves a large division's first solve.
 */
enum { FEWEST_PRESOLVED = 300 };

/* The ladder. */

/* A refinement gains about seven digits, and may
 * uncover a fault of the other kind. Each levelled ray costs a solve. */
enum { MOST_REFINEMENTS = 8, FEW_RAYS = 4, MOST_LEVELLED_RAYS = 60 };
/* A rate this many times the largest wrong one is safe for one step: its variable is held still. */
#define SAFE_RATE 1e4
/* Once scaled up, a bound this far away in natural units is dropped for one step. */
#define OUT_OF_REACH 1e12
/* A cost this many times all those in use is a penalty. */
#define PENALTY_RATIO 1e5
/* lp_conflict tries without each row in turn, until it has done about this much work. */
#define CONFLICT_WORK 2e7
/* What the simplex method's loosest tolerance can come to, unscaled. */
#define NEARLY_FEASIBLE 1e-5
/* A residual this small beside its terms can change no digit of a double. */
#define TOL_POLISHED (DBL_EPSILON / 16)
/* An excess this small is the rounding of the polish itself. */
#define LEAST_LEEWAY 1e-22
