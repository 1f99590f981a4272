#include "common/model/scale.h"

#include "common/base/memory.h"

enum { PASSES = 3 };

double scale_power_of_two(double value)
{
    int exponent = 0;
    double fraction = frexp(range_clamp((Range){1e-40, 1e40}, value), &exponent);
    return ldexp(1, fraction < M_SQRT1_2 ? exponent - 1 : exponent);
}

/* The smallest and the largest of some sizes. */
#define NO_SIZES ((Range){INFINITY, 0})

static void include(Range *sizes, double size)
{
    sizes->lower = smaller(sizes->lower, size);
    sizes->upper = larger(sizes->upper, size);
}

/* Their geometric mean. A stray tiny entry is not allowed to drag it far. */
static double middle(Range sizes)
{
    if (sizes.upper == 0)
        return 1;
    return sqrt(larger(sizes.lower, 1e-12 * sizes.upper)) * sqrt(sizes.upper);
}

/* The size that is to become 1. */
static double typical(Range sizes, bool equilibrate)
{
    return equilibrate && sizes.upper > 0 ? sizes.upper : middle(sizes);
}

static void balance_rows(const Program *program, int rows, double *unit, bool equilibrate)
{
    int n = program->column_count;
    Range *sizes = NEW(Range, rows);
    for (int i = 0; i < rows; i++)
        sizes[i] = NO_SIZES;
    for (int j = 0; j < n; j++)
        FOR_COLUMN (e, program, j)
            if (e->index < rows)
                include(&sizes[e->index], fabs(e->value) * unit[j]);
    for (int i = 0; i < rows; i++)
        unit[n + i] = typical(sizes[i], equilibrate);
    free(sizes);
}

static void balance_columns(const Program *program, int rows, double *unit, bool equilibrate)
{
    int n = program->column_count;
    for (int j = 0; j < n; j++) {
        Range sizes = NO_SIZES;
        FOR_COLUMN (e, program, j)
            if (e->index < rows)
                include(&sizes, fabs(e->value) / unit[n + e->index]);
        unit[j] = 1 / typical(sizes, equilibrate);
    }
}

/* Multiplying all units alike leaves the matrix as it is, and moves the bounds toward 1. Large
 * bounds may only stand in for infinity, so they do not set the scale alone. */
static double common_factor(const Program *program, int count, const double *unit)
{
    Range sizes = NO_SIZES;
    for (int k = 0; k < count; k++) {
        Range range = program_range(program, k);
        if (range.lower != 0 && isfinite(range.lower))
            include(&sizes, fabs(range.lower) / unit[k]);
        if (range.upper != 0 && isfinite(range.upper))
            include(&sizes, fabs(range.upper) / unit[k]);
    }
    if (sizes.upper == 0)
        return 1;
    return sizes.lower > 1 ? smaller(sizes.lower, 1e3) : smaller(1, middle(sizes));
}

static double *find_units(const Program *program, int rows, int passes)
{
    int count = program->column_count + rows;
    double *unit = NEW(double, count);
    for (int k = 0; k < count; k++)
        unit[k] = 1;
    for (int pass = 1; pass <= passes; pass++) {
        balance_rows(program, rows, unit, passes == 1);
        balance_columns(program, rows, unit, pass == passes);
    }
    double factor = common_factor(program, count, unit);
    for (int k = 0; k < count; k++)
        unit[k] = scale_power_of_two(unit[k] * factor);
    return unit;
}

double *scale_units(const Program *program, int rows)
{
    return find_units(program, rows, PASSES);
}

double *scale_units_plainly(const Program *program, int rows)
{
    return find_units(program, rows, 1);
}

/* After the geometric means, each of Ruiz's passes divides every row and every column by the root
 * of its largest entry. */
static double *ruiz_units(const Program *program)
{
    enum { RUIZ_PASSES = 10 };
    int n = program->column_count, count = n + program->row_count;
    double *unit = NEW(double, count), *largest = NEW(double, count);
    for (int k = 0; k < count; k++)
        unit[k] = 1;
    for (int pass = 0; pass < PASSES; pass++) {
        balance_rows(program, program->row_count, unit, false);
        balance_columns(program, program->row_count, unit, false);
    }
    for (int pass = 0; pass < RUIZ_PASSES; pass++) {
        memset(largest, 0, (size_t)count * sizeof *largest);
        for (int j = 0; j < n; j++) {
            FOR_COLUMN (e, program, j) {
                double size = fabs(e->value) * unit[j] / unit[n + e->index];
                largest[j] = larger(largest[j], size);
                largest[n + e->index] = larger(largest[n + e->index], size);
            }
        }
        for (int k = 0; k < count; k++)
            if (largest[k] > 0)
                unit[k] *= k < n ? 1 / sqrt(largest[k]) : sqrt(largest[k]);
    }
    for (int k = 0; k < count; k++)
        unit[k] = scale_power_of_two(unit[k]);
    free(largest);
    return unit;
}

double *scale_units_evenly(const Program *program, const Range *ranges)
{
    Program live = {0};
    for (int i = 0; i < program->row_count; i++)
        program_add_row(&live, RANGE_FREE);
    for (int j = 0; j < program->column_count; j++) {
        program_add_column(&live, 0, ranges[j]);
        FOR_COLUMN (e, program, j)
            if (!range_is_point(ranges[j]) &&
                !range_is_free(ranges[program->column_count + e->index]))
                program_put(&live, e->index, e->value);
    }
    double *unit = ruiz_units(&live);
    program_free(&live);
    return unit;
}
