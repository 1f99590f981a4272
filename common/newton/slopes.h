/* The slopes of a party's demand: the symmetric matrix S in which S_ik says how its use of
 * resource i answers a change in the price of resource k.
 *
 * The entries are whole multiples of a quantum,
 *
 *     S_ik = digits * 2^(exponent_i + exponent_k),
 *
 * which is about the rounding in them. Most lie far below the diagonal's size, so they have few
 * digits, and the many that round to zero are left out. */
#pragma once

#include <math.h>
#include <stdint.h>

enum { MOST_SLOPE_EXPONENT = 400 };

typedef struct {
    int row;
    int64_t digits;
} Slope;

/* The lower triangle, by columns. */
typedef struct {
    int size;
    int *exponent; /* [size] */
    int *end;      /* [size] where each column's entries end */
    Slope *entries;
    int count;
} Slopes;

/* With no entries. They are added column by column, in rising order of row. */
Slopes slopes_create(int size);
void slopes_add(Slopes *slopes, int row, int64_t digits);
void slopes_free(Slopes *slopes);

static inline int slopes_start(const Slopes *slopes, int column)
{
    return column > 0 ? slopes->end[column - 1] : 0;
}

static inline double slopes_value(const Slopes *slopes, int column, Slope slope)
{
    return ldexp((double)slope.digits, slopes->exponent[column] + slopes->exponent[slope.row]);
}
