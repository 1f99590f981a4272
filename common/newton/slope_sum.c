#include "common/newton/slope_sum.h"

#include "common/base/inventory.h"
#include "common/base/memory.h"
#include "common/newton/cholesky.h"
#include "common/newton/dense.h"

struct SlopeSum {
    int rows;
    double *length; /* [rows] the diagonal, and after the factorisation its root */
    int *row, *column;
    double *value; /* these three list the entries, which may repeat a place */
    size_t count;
    Cholesky cholesky;
    Dense dense; /* in place of the list and CHOLMOD, once there are many entries */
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

static void drop_entries(SlopeSum *sum)
{
    free(sum->row);
    free(sum->column);
    free(sum->value);
    sum->row = sum->column = NULL;
    sum->value = NULL;
    sum->count = 0;
}

/* From a quarter of the triangle on, a sparse factor fills nearly all of it anyway. */
static void turn_dense_for(SlopeSum *sum, int more_entries)
{
    if (sum->dense.lower ||
        8 * ((double)sum->count + more_entries) <= (double)sum->rows * sum->rows)
        return;
    sum->dense = dense_create(sum->rows);
    for (size_t k = 0; k < sum->count; k++)
        *dense_at(&sum->dense, sum->row[k], sum->column[k]) += sum->value[k];
    drop_entries(sum);
}

void slope_sum_add(SlopeSum *sum, const Slopes *slopes, const int *row_of)
{
    turn_dense_for(sum, slopes->count);
    double *quantum = NEW(double, slopes->size);
    for (int k = 0; k < slopes->size; k++)
        quantum[k] = ldexp(1, slopes->exponent[k]);
    for (int k = 0; k < slopes->size; k++) {
        int column = row_of ? row_of[k] : k;
        for (int at = slopes_start(slopes, k); at < slopes->end[k]; at++) {
            Slope slope = slopes->entries[at];
            double value = (double)slope.digits * quantum[slope.row] * quantum[k];
            int row = row_of ? row_of[slope.row] : slope.row;
            if (row == column)
                sum->length[column] += fabs(value);
            else if (sum->dense.lower)
                *dense_at(&sum->dense, row, column) += value;
            else
                add_entry(sum, row, column, value);
        }
    }
    free(quantum);
}

static double scaled(const SlopeSum *sum, int row, double value)
{
    return sum->length[row] > 0 ? value / sum->length[row] : 0;
}

/* The sum with a diagonal of 1. */
static cholmod_sparse *assemble(SlopeSum *sum)
{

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

static bool factorise_densely(SlopeSum *sum)
{
    double *factor = NEW(double, sum->rows);
    for (int i = 0; i < sum->rows; i++)
        factor[i] = scaled(sum, i, 1);
    for (int k = 0; k < sum->rows; k++) {
        double *column = dense_at(&sum->dense, k, k) - k;
        for (int i = k + 1; i < sum->rows; i++)
            column[i] = column[i] * factor[i] * factor[k];
    }
    free(factor);
    return dense_factorise(&sum->dense);
}

bool slope_sum_factorise(SlopeSum *sum, const int *order, double most_numbers)
{
    if (sum->rows == 0)
        return true;
    for (int i = 0; i < sum->rows; i++)
        sum->length[i] = sqrt(sum->length[i]);
    if (sum->dense.lower)
        return factorise_densely(sum);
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
    if (sum->dense.lower)
        dense_solve(&sum->dense, excess);
    else if (sum->rows > 0)
        cholesky_solve(&sum->cholesky, CHOLMOD_A, excess);
    for (int i = 0; i < sum->rows; i++)
        excess[i] = scaled(sum, i, excess[i]);
}

void slope_sum_free(SlopeSum *sum)
{
    if (!sum)
        return;
    drop_entries(sum);
    dense_free(&sum->dense);
    free_cholmods_part(sum);
    free(sum->length);
    free(sum);
}
