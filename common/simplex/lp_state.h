/* A linear program that is being solved: a minimisation, with its basis and its solution.
 * Variables are numbered as in a Program: the columns, then the rows. lp.h has the operations. */
#pragma once

#include "common/model/proof.h"

typedef enum { LP_OPTIMAL, LP_INFEASIBLE, LP_UNBOUNDED, LP_TIMEOUT, LP_FAILED } LpStatus;
typedef enum { AT_LOWER, AT_UPPER, BASIC } BasisStatus;

/* The recovery ladder. Each rung is tried when those below it have proved nothing. */
typedef enum {
    RUNG_WARM,     /* the primal method, from the last basis */
    RUNG_REFINED,  /* iterative refinement of that */
    RUNG_LOOSER,   /* wider tolerances */
    RUNG_RESCALED, /* another scaling */
    RUNG_FRESH,    /* a fresh basis */
    RUNG_DUAL,     /* the dual method */
    RUNG_EXACT,    /* rational arithmetic, if the program is small */
    RUNG_COUNT,
} Rung;

/* An optimum that only steers a search need not be proved. The others' rays and refutations are. */
typedef enum {
    RIGOUR_PROOF,
    RIGOUR_EFFORT, /* it climbs the ladder, and else gives the best that it found */
    RIGOUR_HASTE,  /* it gives the first that is nearly feasible, and never solves exactly */
} Rigour;

/* Only common/simplex/ writes these fields, which scripts/lint.sh checks. Its callers read them,
 * and change them through lp.h. */
typedef struct {
    const Program *program;
    int columns, rows, variables;
    double deadline;
    double *unit;       /* [variables] the natural size of each */
    double *cost;       /* [columns] */
    double *size;       /* [columns] of the terms behind each cost, where they cancel */
    Range *range;       /* [variables] */
    const Total *given; /* [rows] zeros, with the size of the terms behind each limit; or NULL */
    double leeway;      /* an excess that is not worth refining, for limits that are inexact */
    double gap_leeway;  /* likewise a gap, where the cost is only a change of a far larger one */
    Rigour rigour;
    double most_work;     /* after which a solve ends as if out of time */
    unsigned char *basis; /* [variables] the basis to start from, and the one found */
    bool starts_dual;     /* the basis has feasible prices, so the next solve begins with the dual
                             method */
    bool cold;            /* that basis is only the slacks, so a better one is looked for */

    double *value;    /* [variables] after LP_OPTIMAL or LP_UNBOUNDED */
    double *dual;     /* [variables] reduced costs and the rows' prices; or Farkas's weights */
    double *ray;      /* [variables] after LP_UNBOUNDED: a direction that pays for ever */
    int ray_variable; /* one that moves along the ray */
    double gap;       /* after LP_OPTIMAL: how much better a plan might be, besides rounding */
    Rung rung;        /* that gave the answer */
    double work;      /* of all solves so far: about one unit for each number that they have read */
    struct Engine *engine;
} Lp;

/* The size of variable k's cost, for one natural unit of it. */
static inline double lp_cost_size(const Lp *lp, int k)
{
    return k < lp->columns ? larger(fabs(lp->cost[k]), lp->size[k]) * lp->unit[k] : 0;
}

/* The size of the terms behind the cost of the solution. */
static inline double lp_cost_terms(const Lp *lp)
{
    double terms = 0;
    for (int j = 0; j < lp->columns; j++)
        terms += larger(fabs(lp->cost[j]), lp->size[j]) * fabs(lp->value[j]);
    return terms;
}

static inline Subject lp_subject(const Lp *lp)
{
    return (Subject){lp->program, lp->rows, lp->range, lp->cost, lp->size, lp->given, lp->unit};
}

/* The rows' prices. */
static inline const double *lp_prices(const Lp *lp)
{
    return lp->dual + lp->columns;
}

/* Where a variable that is not basic stands. */
static inline double nonbasic_value(Range range, BasisStatus status)
{
    if (range_is_free(range))
        return 0;
    return isinf(range.lower) || (status == AT_UPPER && isfinite(range.upper)) ? range.upper
                                                                               : range.lower;
}

/* In natural units. */
static inline double lp_largest(const Lp *lp, const double *values)
{
    double largest = 0;
    for (int k = 0; k < lp->variables; k++)
        largest = larger(largest, fabs(values[k]) / lp->unit[k]);
    return largest;
}

/* The work of a solve. GLPK's steps pass over whole vectors. To start costs it about as much as
 * LP_STEPS_TO_START of them, and a call however small LP_WORK_TO_CALL. */
enum { LP_STEPS_TO_START = 10, LP_WORK_TO_CALL = 3000 };

static inline double lp_step_work(double rows, double columns, double entries)
{
    return 8 * rows + columns + 0.5 * entries;
}

/* A solve from scratch takes about a step for each basic variable that is no slack. */
static inline double lp_work_from_scratch(const Lp *lp)
{
    return smaller(lp->rows, lp->columns) *
           lp_step_work(lp->rows, lp->columns, lp->program->entry_count);
}
