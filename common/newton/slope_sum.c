#include "common/newton/slope_sum.h"

#include "common/base/inventory.h"
#include "common/base/memory.h"
#include "common/newton/cholesky.h"

struct SlopeSum {
    int rows;
    double *length; /* [rows] the diagonal, and after the factorisation its root */
    int *row, *column;
    double *value; /* these three list the entries, which may repeat a place */
    size_t count;
    Cholesky cholesky;
};

static void free_cholmods_part(void *sum)
{
    cholesky_finish(&((SlopeSum *)sum)->cholesky);
}

SlopeSum *slope_sum_create(int rows)
{
    SlopeSum *sum = NEW(SlopeSum, 1);
    sum->rows = rows;
    sum->length = NEW(double, rows);
    cholesky_start(&sum->cholesky);
    inventory_set_finish(sum, free_cholmods_part);
    return sum;
}

static void add_entry(SlopeSum *sum, int row, int column, double value)
{
    GROW(sum->row, sum->count);
    GROW(sum->column, sum->count);
    sum->row[sum->count] = row;
    sum->column[sum->count] = column;
    APPEND(sum->value, sum->count, value);
}

void slope_sum_add(SlopeSum *sum, const Slopes *slopes, const int *row_of)
{
    double *quantum = NEW(double, slopes->size);
    for (int k = 0; k < slopes->size; k++)
        quantum[k] = ldexp(1, slopes->exponent[k]);
    for (int k = 0; k < slopes->size; k++) {
        int column = row_of ? row_of[k] : k;
        for (int at = slopes_start(slopes, k); at < slopes->end[k]; at++) {
            Slope slope = slopes->entries[at];
            double value = (double)slope.digits * quantum[slope.row] * quantum[k];
            if (slope.row == k)
                sum->length[column] += fabs(value);
            else
                add_entry(sum, row_of ? row_of[slope.row] : slope.row, column, value);
        }
    }
    free(quantum);
}

static double scaled(const SlopeSum *sum, int row, double value)
{
    return sum->length[row] > 0 ? value / sum->length[row] : 0;
}

static void drop_entries(SlopeSum *sum)
{
    free(sum->row);
    free(sum->column);
    free(sum->value);
    sum->row = sum->column = NULL;
    sum->value = NULL;
}

/* The sum with a diagonal of 1. */
static cholmod_sparse *assemble(SlopeSum *sum)
{
    for (int i = 0; i < sum->rows; i++)
        sum->length[i] = sqrt(sum->length[i]);
    for (size_t k = 0; k < sum->count; k++)
        sum->value[k] = scaled(sum, sum->row[k], scaled(sum, sum->column[k], sum->value[k]));
    for (int i = 0; i < sum->rows; i++)
        add_entry(sum, i, i, 1);
    cholmod_triplet entries = {.nrow = (size_t)sum->rows,
                               .ncol = (size_t)sum->rows,
                               .nzmax = sum->count,
                               .nnz = sum->count,
                               .i = sum->row,
                               .j = sum->column,
                               .x = sum->value,
                               .stype = 1,
                               .itype = CHOLMOD_INT,
                               .xtype = CHOLMOD_REAL,
                               .dtype = CHOLMOD_DOUBLE};
    cholmod_sparse *matrix = cholmod_triplet_to_sparse(&entries, 0, &sum->cholesky.common);
    if (!matrix)
        memory_run_out();
    drop_entries(sum);
    return matrix;
}

bool slope_sum_factorise(SlopeSum *sum, const int *order, double most_numbers)
{
    if (sum->rows == 0)
        return true;
    Cholesky *cholesky = &sum->cholesky;
    cholmod_sparse *matrix = assemble(sum);
    bool ok = cholesky_analyse(cholesky, matrix, order) && cholesky->common.lnz <= most_numbers &&
              cholesky_factorise(cholesky, matrix);
    cholmod_free_sparse(&matrix, &cholesky->common);
    return ok;
}

void slope_sum_balance(SlopeSum *sum, double *excess)
{
    for (int i = 0; i < sum->rows; i++)
        excess[i] = scaled(sum, i, -excess[i]);
    if (sum->rows > 0)
        cholesky_solve(&sum->cholesky, CHOLMOD_A, excess);
    for (int i = 0; i < sum->rows; i++)
        excess[i] = scaled(sum, i, excess[i]);
}

void slope_sum_free(SlopeSum *sum)
{
    if (!sum)
        return;
    drop_entries(sum);
    free_cholmods_part(sum);
    free(sum->length);
    free(sum);
}
