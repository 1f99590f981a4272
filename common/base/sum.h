/* Sums that know the size of their terms, and so can tell a result from its rounding. */
#pragma once

#include <float.h>
#include <math.h>

/* A sum this small beside its terms is rounding: a few units in their last place. */
#define TOL_ROUNDING (8 * DBL_EPSILON)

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

/* The same with more digits than the data have, so that adding up loses none of theirs. */
typedef struct {
    long double value;
    double size;
} Total;

static inline void total_add(Total *total, double factor, double amount)
{
    total->value += (long double)factor * amount;
    total->size += fabs(factor * amount);
}

static inline void total_add_fine(Total *total, long double term)
{
    total->value += term;
    total->size += fabs((double)term);
}

static inline Sum total_sum(Total total)
{
    return (Sum){(double)total.value, total.size};
}

static inline double total_clean(Total total)
{
    return sum_clean(total_sum(total));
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
