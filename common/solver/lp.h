/* The simplex method, from GLPK. It always minimises, and it keeps its basis between solves.
 * Variables are numbered as in a Program: the columns, then the rows. */
#pragma once

#include "common/program.h"

typedef enum { LP_OPTIMAL, LP_INFEASIBLE, LP_UNBOUNDED, LP_TIMEOUT, LP_FAILED } LpStatus;
typedef enum { AT_LOWER, AT_UPPER, BASIC } Standing;

/* Read any field, write `cost`, `size` and `standing` freely, and change
 * ranges with lp_set_range. */
typedef struct {
    const Program *program;
    int columns, rows, variables;
    double deadline;
    double *unit;            /* [variables] the natural size of each */
    double *cost;            /* [columns] */
    double *size;            /* [columns] of the terms behind each cost, where they cancel */
    Range *range;            /* [variables] */
    unsigned char *standing; /* [variables] the basis to start from, and the one found */
    double *value;           /* [variables] after LP_OPTIMAL or LP_UNBOUNDED */
    double *dual;            /* [variables] after LP_OPTIMAL: reduced costs, and the rows' prices */
    double *ray;             /* [variables] after LP_UNBOUNDED: a direction that pays for ever */
    int ray_variable;        /* the non-basic variable that moves along the ray */
    struct Engine *engine;
} Lp;

/* The first `rows` rows of the program, which must outlive the result. */
Lp *lp_create(const Program *program, int rows, double deadline);
static inline void lp_set_cost(Lp *lp, int j, Sum cost)
{
    lp->cost[j] = sum_clean(cost);
    lp->size[j] = cost.size;
}

void lp_set_range(Lp *lp, int k, Range range);
/* Takes the basis of another Lp over the same program, and ranges for that one's variables. */
void lp_start_from(Lp *lp, const Lp *other, const Range *ranges);
/* The size of variable k's cost, for one natural unit of it. */
double lp_cost_size(const Lp *lp, int k);
/* A ray that pays only through rounding is none: a cost is moved by that much to level it. */
LpStatus lp_solve(Lp *lp);
/* From a feasible basis, takes at most so many steps toward the optimum. False unless they end at a
 * feasible point, which is then in lp->value. */
bool lp_step(Lp *lp, int steps);
/* Like lp_solve, but solves again more finely if the scaling has hidden something from the
 * tolerances. `hidden`, unless it is NULL, gives for each row the size of terms that were moved
 * into its limits. */
LpStatus lp_solve_finely(Lp *lp, const double *hidden);
/* After LP_OPTIMAL: the prices of `count` rows. One that is rounding beside the other costs, or has
 * the wrong sign for its row, is 0. */
void lp_read_prices(const Lp *lp, int first_row, int count, double *v);
void lp_free(Lp *lp);
