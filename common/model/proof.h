/* The checks behind every verdict. They use the unscaled numbers, and no word of a solver.
 *
 * The subject is  min c x  with  x_j in [l_j, u_j]  and  (A x)_i + given_i in [l_i, u_i].
 * For any row prices y, with reduced costs d = c - y A, no plan costs less than the dual bound
 *
 *     sum_i min y_i [l_i, u_i]  +  sum_j min d_j [l_j, u_j]  -  y given
 *
 * (Neumaier and Shcherbina). A plan's cost less that bound is its gap: the sum, over all rows and
 * columns, of the rate times the distance from the limit that the rate pushes against. */
#pragma once

#include "common/model/program.h"

typedef struct {
    const Program *program;
    int rows;                /* the first so many count */
    const Range *range;      /* [variables], or NULL for the program's own */
    const double *cost;      /* [columns], or NULL for none */
    const double *cost_size; /* [columns] of the terms behind each cost, or NULL */
    const Total *given;      /* [rows] what others contribute, or NULL */
    const double *unit;      /* [variables] the natural size of each, or NULL for 1 */
} Subject;

/* Fills activity[rows] for the plan x[columns]. */
void proof_activities(const Subject *subject, const double *x, Total *activity);

/* By how much a row misses its range; negative if it falls below. */
double proof_miss(Range range, Total activity);
/* The miss beyond rounding, relative to the limit. Near a limit of zero it is relative to 1, or to
 * the row's terms or `unit` if both are less. */
double proof_excess(Range range, Total activity, double unit);
/* The whole miss, on a scale on which a row holds up to TOL_CHECK. */
double proof_residual(Range range, Total activity, double unit);
/* The largest residual of a plan, over its bounds and rows. */
double proof_plan(const Subject *subject, const double *x);

/* Whether all bounds and rows hold within TOL_FEASIBLE, besides the plan's last digit. To compare a
 * residual with that tolerance would allow less, and refuse the best plan that can be written. */
bool proof_plan_is_feasible(const Subject *subject, const double *x);
/* The largest miss of a row, relative to its limit or to 1, with no excuse for rounding. A mix of
 * plans misses by no more than the same mix of these. */
double proof_bare_miss(const Subject *subject, const double *x);
/* Whether the plan is so large that every limit is lost in its rounding. Such a plan meets any
 * rows, by sending huge amounts round a cycle. */
bool proof_drowns_limits(const Subject *subject, const double *x);

/* A price that pushes against no limit proves nothing, and counts as zero. */
static inline double proof_price(Range range, double price)
{
    return isfinite(price > 0 ? range.lower : range.upper) ? price : 0;
}

/* The gap of the plan x[columns] at the prices y[rows]. A reduced cost within TOL_LEVEL of zero
 * counts over a short step, and not as far as a distant bound. */
double proof_gap(const Subject *subject, const double *x, const double *y);
/* The same, or less, for one who may choose the first `own_rows` prices. They are changed. */
double proof_gap_fitted(const Subject *subject, const double *x, double *y, int own_rows);

/* Whether ray[columns] breaks no bound and no row, however far it is followed. */
bool proof_ray_is_open(const Subject *subject, const double *ray);
/* What the ray costs. It pays if that is below zero by more than noise. */
Sum proof_slope(const Subject *subject, const double *ray);

static inline bool slope_pays(Sum slope)
{
    return slope.value < -TOL_SLOPE * slope.size;
}

/* The dual bound at the prices y[rows], or -INFINITY. Slopes within `level` of zero are level. */
Sum proof_bound(const Subject *subject, const double *y, double level);
/* Whether the weights y[rows] show that no plan meets the rows (Farkas): without costs, their dual
 * bound is above zero. `others` is the least that those behind `given` add to it. */
bool proof_refutes(const Subject *subject, const double *y, Sum others);
