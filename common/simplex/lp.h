/* Solving linear programs, with GLPK's simplex method. The basis is kept between solves. */
#pragma once

#include "common/simplex/lp_state.h"

/* The first `rows` rows of the program, which must outlive the result. */
Lp *lp_create(const Program *program, int rows, double deadline);
/* The same, and it takes over unit[variables]. */
Lp *lp_create_in_units(const Program *program, int rows, double *unit, double deadline);
/* Frees GLPK's copy if the program is so small that loading it again costs less than keeping it. */
void lp_rest(Lp *lp);
void lp_free(Lp *lp);

static inline void lp_set_cost(Lp *lp, int j, Sum cost)
{
    lp->cost[j] = sum_clean(cost);
    lp->size[j] = cost.size;
}

void lp_clear_costs(Lp *lp);
void lp_set_range(Lp *lp, int k, Range range);

/* The next solve starts from these statuses, of one variable or of the first `count`. */
void lp_set_status(Lp *lp, int k, BasisStatus status);
void lp_set_basis(Lp *lp, const unsigned char *statuses, int count);
/* That basis has feasible prices, so the next solve begins with the dual method. */
void lp_start_dual(Lp *lp);

/* How hard it tries, and after how much work in all a solve ends as if out of time. */
void lp_set_rigour(Lp *lp, Rigour rigour);
void lp_limit_work(Lp *lp, double most_work);

/* For limits and costs that are inexact themselves: an excess and a gap that are not worth
 * refining. */
void lp_set_leeway(Lp *lp, double excess, double gap);
/* given[rows] are zeros, with the size of the terms behind each limit. They must outlive the Lp. */
void lp_set_given(Lp *lp, const Total *given);

/* Takes the plan x[columns] as its value, and the rows' activities with it. Nothing is checked. */
void lp_set_plan(Lp *lp, const double *x);

/* Takes the basis of another Lp over the same program, and ranges for that one's variables. */
void lp_start_from(Lp *lp, const Lp *other, const Range *ranges);

/* With RIGOUR_PROOF, every outcome but LP_FAILED and LP_TIMEOUT has passed its check in
 * common/model/proof.h. Two things may be changed on the way: rows that can be met only within
 * TOL_FEASIBLE are widened that much, and costs move by the noise through which a ray would pay. */
LpStatus lp_solve(Lp *lp);
/* The same, for a test of the ladder's higher rungs. */
LpStatus lp_solve_from(Lp *lp, Rung first);

/* Takes the plan x[columns] with the prices y[rows] as the solution, if they prove each other
 * optimal. The plan need not be a corner, and the basis is left as it is. If they do not, the Lp
 * has no solution until its next solve. */
bool lp_adopt(Lp *lp, const double *x, const double *y);
/* From a feasible basis, takes at most so many steps toward the optimum. False unless they end at a
 * feasible point, which is then in lp->value. Nothing is proved. */
bool lp_step(Lp *lp, int steps);
/* Finds the plan x[columns] that comes nearest to the rows from `first_row` on, in natural units.
 */
LpStatus lp_come_nearest(const Lp *lp, int first_row, double *x);
/* After LP_INFEASIBLE: few rows that cannot hold together. The caller frees the list. */
Sparse lp_conflict(Lp *lp);
