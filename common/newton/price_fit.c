#include "common/newton/price_fit.h"

#include "common/base/memory.h"
#include "common/model/tolerance.h"
#include "common/newton/schur.h"
#include <stdlib.h>

Sum price_fit_rate(const Subject *subject, int j, const double *y)
{
    Total rate = {subject->cost[j], fabs(subject->cost[j])};
    if (subject->cost_size)
        rate.size = larger(rate.size, subject->cost_size[j]);
    FOR_COLUMN (e, subject->program, j)
        if (e->index < subject->rows)
            total_add(&rate, -e->value, y[e->index]);
    return total_sum(rate);
}

/* A column between two bounds can bear some rounding, and so can one that a true loss holds. */
static bool must_be_level(Range range, double x, Sum rate)
{
    if (isfinite(range.upper - range.lower) || rate.size == 0)
        return false;
    bool is_held = x == (rate.value > 0 ? range.lower : range.upper);
    return !is_held || fabs(rate.value) <= TOL_TIE * rate.size;
}

/* Those columns, with the rows that have a price. Each has its reduced cost as its cost, and is
 * divided by the size of its terms. */
static Program list_level_columns(const Subject *subject, const double *x, const double *y)
{
    Program level = {0};
    for (int i = 0; i < subject->rows; i++)
        program_add_row(&level, RANGE_FREE);
    for (int j = 0; j < subject->program->column_count; j++) {
        Sum rate = price_fit_rate(subject, j, y);
        if (!must_be_level(subject->range[j], x[j], rate))
            continue;
        program_add_column(&level, rate.value / rate.size, RANGE_FREE);
        FOR_COLUMN (e, subject->program, j)
            if (e->index < subject->rows && y[e->index] != 0)
                program_put(&level, e->index, e->value / rate.size);
    }
    return level;
}

bool price_fit(const Subject *subject, const double *x, double most_work, double *y)
{
    Program level = list_level_columns(subject, x, y);
    double *weight = NEW(double, level.column_count), *change = NEW(double, subject->rows);
    for (int j = 0; j < level.column_count; j++) {
        weight[j] = 1;
        FOR_COLUMN (e, &level, j)
            change[e->index] += e->value * level.columns[j].cost;
    }
    Schur *schur = schur_create(&level, subject->rows);
    Slopes none = {0};
    bool fits = schur_size(schur).work <= most_work && schur_factorise(schur, weight, 0, &none);
    if (fits)
        schur_solve(schur, change);
    for (int i = 0; fits && i < subject->rows; i++)
        y[i] = clean_difference(y[i], -change[i]);
    slopes_free(&none);
    schur_free(schur);
    program_free(&level);
    free(weight);
    free(change);
    return fits;
}
