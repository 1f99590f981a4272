/* A linear program as bare numbers: cost x, with each column x_j and each row (A x)_i in a range.
 * Where columns and rows share one numbering, as "variables", the columns come first. */
#pragma once

#include "common/base/sparse.h"
#include "common/model/tolerance.h"

typedef struct {
    double lower, upper;
} Range;

/* What a vector stands for, where a function takes a flag for a ray. */
enum { AS_POINT = false, AS_RAY = true };

#define RANGE_FREE ((Range){-INFINITY, INFINITY})
#define RANGE_POSITIVE ((Range){0, INFINITY})

static inline bool range_is_free(Range range)
{
    return isinf(range.lower) && isinf(range.upper);
}

static inline bool range_is_point(Range range)
{
    return range.lower == range.upper;
}

/* The end that is nearer to `value`. It is infinite only for a free range. */
static inline double range_nearer_end(Range range, double value)
{
    return value - range.lower <= range.upper - value ? range.lower : range.upper;
}

/* What is left of a limit beside the amount `given`, without what is only rounding. */
static inline double limit_less(double limit, Total given)
{
    total_add(&given, -1, limit);
    return isinf(limit) ? limit : 0 - total_clean(given);
}

/* The point of the range that is nearest to `value`. */
static inline double range_clamp(Range range, double value)
{
    return smaller(larger(value, range.lower), range.upper);
}

/* The size of the end that is nearer to zero, or 0 for a free range. */
static inline double range_size(Range range)
{
    return range_is_free(range) ? 0 : smaller(fabs(range.lower), fabs(range.upper));
}

/* The least range that holds both. */
static inline Range range_join(Range a, Range b)
{
    return (Range){smaller(a.lower, b.lower), larger(a.upper, b.upper)};
}

/* What two ranges have in common. */
static inline Range range_meet(Range a, Range b)
{
    return (Range){larger(a.lower, b.lower), smaller(a.upper, b.upper)};
}

/* The range without its distant ends, unless they keep it from zero. */
static inline Range range_without_distant_ends(Range range)
{
    return (Range){
        range.lower <= -DISTANT_BOUND && range.upper > -DISTANT_BOUND ? -INFINITY : range.lower,
        range.upper >= DISTANT_BOUND && range.lower < DISTANT_BOUND ? INFINITY : range.upper};
}

/* The directions in which the range has no end. */
static inline Range range_cone(Range range)
{
    return (Range){isinf(range.lower) ? -INFINITY : 0, isinf(range.upper) ? INFINITY : 0};
}

typedef struct {
    double cost;
    Range range;
    int start, end; /* of its entries, which stand in rising order of row */
} Column;

typedef struct {
    int row_count, column_count, entry_count;
    Range *rows;
    Column *columns;
    Entry *entries;
} Program;

#define FOR_COLUMN(e, program, j) FOR_ENTRIES (e, program_column(program, j))

/* A view of column j, not to be freed. */
static inline Sparse program_column(const Program *program, int j)
{
    const Column *column = &program->columns[j];
    int count = column->end - column->start;
    return (Sparse){count, count > 0 ? program->entries + column->start : 0};
}

/* These three are for a program that was itself built by them, from {0} or by program_copy. */
int program_add_row(Program *program, Range range);
int program_add_column(Program *program, double cost, Range range);
/* Gives the newest column an entry, unless the value is zero. */
void program_put(Program *program, int row, double value);
/* The range of variable k. */
Range program_range(const Program *program, int k);
/* The first variable whose lower bound is above its upper one, or -1. */
int program_crossed(const Program *program);
Program program_copy(const Program *program);
/* A program whose column i holds row i's entries. Only the entries are meaningful. */
Program program_transpose(const Program *program);
/* Turns the costs of a maximisation into those of a minimisation, or back. */
void program_negate(Program *program);
/* The activity at x of each row from `first_row` on, as out[row - first_row]. */
void program_activities(const Program *program, int first_row, const double *x, Total *out);
/* A copy of the first `rows` rows, with these ranges[variables] and no costs. Row i may be broken
 * either way at the cost penalty[i] a unit, unless that is 0. The new columns come last. */
Program program_elastic(const Program *program, int rows, const Range *ranges,
                        const double *penalty);
void program_free(Program *program);
