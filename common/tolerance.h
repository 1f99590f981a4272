/* Every tolerance of the method. Each is relative: to the size of the terms that were summed, or
 * to a model that has been scaled so that its numbers lie around 1. */
#pragma once

#include <math.h>

/* A sum this small beside its terms is rounding, and counts as zero. */
#define TOL_ROUNDING 1e-12
/* A price this small beside the costs that set it is rounding. */
#define TOL_PRICE 1e-14
/* The simplex method's bound and reduced-cost tolerances, on the scaled model. */
#define TOL_SIMPLEX_PRIMAL 1e-9
#define TOL_SIMPLEX_DUAL 1e-11
/* A proposal must beat the known ones by this much. Discovery ends when none does. */
#define TOL_IMPROVEMENT 1e-11
/* A ray must pay this much to count as one. */
#define TOL_RAY 1e-10
/* A loss this small is a tie: looser than discovery converges. */
#define TOL_TIE 1e-9
/* A shared row this near its limit is binding. */
#define TOL_BINDING 1e-9
/* A direction this near a span lies in it. */
#define TOL_RANK 1e-7
/* A use that can move by no more than this is unique. */
#define TOL_MOVE 1e-8
/* How far an elastic row may give way before a division asks for full goals. */
#define TOL_ELASTIC 1e-7
/* How many times larger the turns may make an error of rounding, before goals cut the chain. The
 * second is for another try. */
#define MOST_AMPLIFICATION 1e4
#define SAFE_AMPLIFICATION 1e2
/* The final check, for the shared rows and for the dual bound. */
#define TOL_CHECK 2e-7

/* A sum, and the size of its terms, against which it is judged. */
typedef struct {
    double value, size;
} Sum;

static inline void sum_add(Sum *sum, double term)
{
    sum->value += term;
    sum->size += fabs(term);
}

static inline double sum_clean(Sum sum)
{
    return fabs(sum.value) <= TOL_ROUNDING * sum.size ? 0 : sum.value;
}

static inline double clean_difference(double a, double b)
{
    return sum_clean((Sum){a - b, fabs(a) + fabs(b)});
}

/* fmax and fmin, for numbers that are not NaN: these compile to one instruction. */
static inline double larger(double a, double b)
{
    return a > b ? a : b;
}

static inline double smaller(double a, double b)
{
    return a < b ? a : b;
}
