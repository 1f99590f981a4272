/* CHOLMOD factorises M M' for
 *
 *     M = | R A sqrt(D)   0 |
 *         | R C sqrt(D)   I |,
 *
 * with the shared rows last, where R scales each row to length 1. The last block of the factor,
 * times its transpose, is R S R + I. Without the I that block would be singular whenever the
 * private rows fix some of the party's use.
 *
 * A party without private rows needs no factor: its slopes are C D C'. */
#include "common/newton/schur.h"

#include <lapack.h>
#include <limits.h>

#include "common/base/inventory.h"
#include "common/base/memory.h"
#include "common/base/threads.h"
#include "common/newton/cholesky.h"

struct Schur {
    const Program *matrix;
    int private_rows;
    int *rows, row_count;   /* those that have entries: the rows of M */
    int own;                /* how many of them are private */
    int *place;             /* by row of the matrix: its row in M, or -1 */
    double *length;         /* by row of M: 1 / R */
    double *vector;         /* by row of M: scratch */
    cholmod_sparse *scaled; /* M */
    Cholesky cholesky;
    SchurSize size;
};

static void choose_rows(Schur *schur)
{
    const Program *matrix = schur->matrix;
    for (int k = 0; k < matrix->entry_count; k++)
        schur->place[matrix->entries[k].index] = 1;
    for (int i = 0; i < matrix->row_count; i++) {
        bool used = schur->place[i] != 0;
        schur->place[i] = used ? schur->row_count : -1;
        if (used)
            APPEND(schur->rows, schur->row_count, i);
        if (i < schur->private_rows)
            schur->own = schur->row_count;
    }
}

static void lay_out_pattern(Schur *schur)
{
    int *start = schur->scaled->p, *row = schur->scaled->i;
    double *value = schur->scaled->x;
    int count = 0, column = 0;
    for (; column < schur->matrix->column_count; column++) {
        start[column] = count;
        FOR_COLUMN (e, schur->matrix, column)
            row[count++] = schur->place[e->index];
    }
    for (int i = schur->own; i < schur->row_count; i++) {
        start[column++] = count;
        value[count] = 1;
        row[count++] = i;
    }
    start[column] = count;
}

static SchurSize analyse(Schur *schur)
{
    int shared = schur->row_count - schur->own;
    schur->scaled = cholmod_allocate_sparse((size_t)schur->row_count,
                                            (size_t)schur->matrix->column_count + (size_t)shared,
                                            (size_t)schur->matrix->entry_count + (size_t)shared,
                                            true, true, 0, CHOLMOD_REAL, &schur->cholesky.common);
    if (!schur->scaled)
        memory_run_out();
    lay_out_pattern(schur);
    int *last = NEW(int, schur->row_count);
    for (int i = schur->own; i < schur->row_count; i++)
        last[i] = 1;
    bool fits = cholesky_analyse_in_two(&schur->cholesky, schur->scaled, last);
    free(last);
    double triangle = 0.5 * shared * shared;
    double numbers = larger(schur->cholesky.common.lnz, triangle);
    return (SchurSize){.work = cholesky_work(&schur->cholesky) + 10 * triangle,
                       .numbers = fits ? numbers : larger(numbers, INT_MAX),
                       .slopes = triangle};
}

static SchurSize size_of_product(const Schur *schur)
{
    double products = 0;
    for (int c = 0; c < schur->matrix->column_count; c++) {
        double count = program_column(schur->matrix, c).count;
        products += count * (count + 1) / 2;
    }
    double slopes = smaller(products, 0.5 * schur->row_count * schur->row_count);
    return (SchurSize){.work = products, .numbers = slopes, .slopes = slopes};
}

static void free_cholmods_part(void *block)
{
    Schur *schur = block;
    cholmod_free_sparse(&schur->scaled, &schur->cholesky.common);
    cholesky_finish(&schur->cholesky);
}

Schur *schur_create(const Program *matrix, int private_rows)
{
    Schur *schur = NEW(Schur, 1);
    schur->matrix = matrix;
    schur->private_rows = private_rows;
    schur->place = NEW(int, matrix->row_count);
    choose_rows(schur);
    schur->length = NEW(double, schur->row_count);
    schur->vector = NEW(double, schur->row_count);
    cholesky_start(&schur->cholesky);
    inventory_set_finish(schur, free_cholmods_part);
    schur->size = schur->own > 0 ? analyse(schur) : size_of_product(schur);
    return schur;
}

SchurSize schur_size(const Schur *schur)
{
    return schur->size;
}

int *schur_order(const Schur *schur)
{
    int *order = NEW(int, schur->matrix->row_count), count = 0;
    const cholmod_factor *factor = schur->cholesky.factor;
    for (int i = 0; i < schur->matrix->row_count; i++)
        if (!factor || schur->place[i] < 0)
            order[count++] = i;
    for (int k = 0; factor && k < schur->row_count; k++)
        order[count++] = schur->rows[((const int *)factor->Perm)[k]];
    return order;
}

/* False if the weights have run out of the range of numbers. */
static bool measure_rows(Schur *schur, const double *weight)
{
    memset(schur->length, 0, (size_t)schur->row_count * sizeof(double));
    for (int c = 0; c < schur->matrix->column_count; c++)
        FOR_COLUMN (e, schur->matrix, c)
            schur->length[schur->place[e->index]] += weight[c] * e->value * e->value;
    bool sane = true;
    for (int i = 0; i < schur->row_count; i++) {
        schur->length[i] = sqrt(schur->length[i]);
        sane &=
            isnormal(schur->length[i]) && abs(ilogb(schur->length[i])) < MOST_SLOPE_EXPONENT / 2;
    }
    return sane;
}

static void fill_values(Schur *schur, const double *weight)
{
    double *value = schur->scaled->x;
    for (int c = 0; c < schur->matrix->column_count; c++) {
        double root = sqrt(weight[c]);
        FOR_COLUMN (e, schur->matrix, c)
            *value++ = root * e->value / schur->length[schur->place[e->index]];
    }
}

/* Chooses the quanta. An entry of R S R may be off by its rounding, or by the mean of its two rows'
 * error[], unless that is NULL. Fills to_digits[], which turn such an entry into its digits. Both
 * are by shared row of M. */
static Slopes open_slopes(const Schur *schur, const double *error, double *to_digits)
{
    Slopes slopes = slopes_create(schur->matrix->row_count - schur->private_rows);
    for (int k = 0; k < schur->row_count - schur->own; k++) {
        double length = schur->length[schur->own + k];
        int exponent = ilogb(length * sqrt(larger(4 * DBL_EPSILON, error ? error[k] : 0)));
        slopes.exponent[schur->rows[schur->own + k] - schur->private_rows] = exponent;
        to_digits[k] = ldexp(length, -exponent);
    }
    return slopes;
}

/* Adds an entry of R S R. Its rows are counted among the shared rows of M. */
static void put_slope(const Schur *schur, const double *to_digits, int row, int column,
                      double value, Slopes *slopes)
{
    double digits = value * to_digits[row] * to_digits[column];
    if (fabs(digits) >= 0.5)
        slopes_add(slopes, schur->rows[schur->own + row] - schur->private_rows, llrint(digits));
}

static void close_column(const Schur *schur, int column, Slopes *slopes)
{
    int next = schur->own + column + 1;
    int from = schur->rows[next - 1] - schur->private_rows;
    int to = next < schur->row_count ? schur->rows[next] - schur->private_rows : slopes->size;
    for (int resource = from; resource < to; resource++)
        slopes->end[resource] = slopes->count;
}

/* C D C', a column at a time, through the rows of C. */
static Slopes slopes_of_product(Schur *schur, const double *weight)
{
    double *to_digits = NEW(double, schur->row_count), *sum = NEW(double, schur->row_count);
    Slopes slopes = open_slopes(schur, NULL, to_digits);
    Program by_row = program_transpose(schur->matrix);
    Sparse touched = {0};
    int *seen_in = NEW(int, schur->row_count);
    for (int k = 0; k < schur->row_count; k++) {
        touched.count = 0;
        FOR_COLUMN (in_row, &by_row, schur->rows[k]) {
            double factor = weight[in_row->index] * in_row->value / schur->length[k];
            FOR_COLUMN (e, schur->matrix, in_row->index) {
                int i = schur->place[e->index];
                if (factor == 0 || i < k)
                    continue;
                if (seen_in[i] != k + 1)
                    sparse_add(&touched, i, 1);
                seen_in[i] = k + 1;
                sum[i] += factor * e->value / schur->length[i];
            }
        }
        sparse_sort(&touched);
        FOR_ENTRIES (e, touched) {
            put_slope(schur, to_digits, e->index, k, sum[e->index], &slopes);
            sum[e->index] = 0;
        }
        close_column(schur, k, &slopes);
    }
    sparse_free(&touched);
    program_free(&by_row);
    free(seen_in);
    free(sum);
    free(to_digits);
    return slopes;
}

/* The shared rows' block of the factor, as a dense matrix in the reverse of their order of
 * elimination: an upper triangle U, of which LAPACK can take U U' in place. Fills
 * position[shared rows of M]. The caller frees the result. */
static double *last_block(const Schur *schur, int *position)
{
    const cholmod_factor *factor = schur->cholesky.factor;
    const int *order = factor->Perm, *first_column = factor->super;
    const int *first_row = factor->pi, *first_value = factor->px;
    int shared = schur->row_count - schur->own;
    for (int k = 0, next = shared; k < schur->row_count; k++)
        if (order[k] >= schur->own)
            position[order[k] - schur->own] = --next;
    double *block = NEW(double, (size_t)shared *(size_t)shared);
    for (size_t node = 0; node < factor->nsuper; node++) {
        const int *rows = (const int *)factor->s + first_row[node];
        int height = first_row[node + 1] - first_row[node];
        for (int c = 0; c < first_column[node + 1] - first_column[node]; c++) {
            if (order[rows[c]] < schur->own)
                continue;
            const double *from =
                (const double *)factor->x + first_value[node] + (size_t)c * (size_t)height;
            double *to = block + (size_t)position[order[rows[c]] - schur->own] * (size_t)shared;
            for (int r = c; r < height; r++)
                if (order[rows[r]] >= schur->own)
                    to[position[order[rows[r]] - schur->own]] = from[r];
        }
    }
    return block;
}

/* The diagonal is raised by the bump and by the errors, so that neither can make their sum
 * indefinite. */
static Slopes slopes_of_factor(const Schur *schur, double coarseness)
{
    int shared = schur->row_count - schur->own, info = 0;
    int *position = NEW(int, shared);
    double *block = last_block(schur, position), *to_digits = NEW(double, shared),
           *error = NEW(double, shared);
    if (shared > 0) {
        algebra_enter();
        LAPACK_dlauum("U", &shared, block, &shared, &info);
        algebra_leave();
    }
    /* The errors in a row are random, so they add up to about the root of their number. */
    for (int k = 0; k < shared; k++) {
        double *diagonal = &block[(size_t)position[k] * (size_t)(shared + 1)];
        *diagonal = larger(*diagonal - 1, schur->cholesky.bump);
        error[k] = coarseness * *diagonal;
        *diagonal += sqrt(shared) * error[k];
    }
    Slopes slopes = open_slopes(schur, error, to_digits);
    for (int k = 0; k < shared; k++) {
        for (int i = k; i < shared; i++) {
            int above = position[i] < position[k] ? position[i] : position[k];
            int right = position[i] + position[k] - above;
            double value = block[(size_t)right * (size_t)shared + (size_t)above];
            put_slope(schur, to_digits, i, k, value, &slopes);
        }
        close_column(schur, k, &slopes);
    }
    free(position);
    free(block);
    free(error);
    free(to_digits);
    return slopes;
}

bool schur_factorise(Schur *schur, const double *weight, double coarseness, Slopes *slopes)
{
    if ((schur->own > 0 && !schur->cholesky.factor) || !measure_rows(schur, weight))
        return false;
    if (schur->own == 0) {
        *slopes = slopes_of_product(schur, weight);
        return true;
    }
    fill_values(schur, weight);
    if (!cholesky_factorise(&schur->cholesky, schur->scaled))
        return false;
    *slopes = slopes_of_factor(schur, coarseness);
    return true;
}

/* Zeros at the shared rows, between the two triangular solves, leave only the private block. */
void schur_solve(Schur *schur, double *r)
{
    const int *order = schur->own > 0 ? schur->cholesky.factor->Perm : NULL;
    double *vector = schur->vector;
    for (int k = 0; order && k < schur->row_count; k++)
        vector[k] = order[k] < schur->own ? r[schur->rows[order[k]]] / schur->length[order[k]] : 0;
    memset(r, 0, (size_t)schur->private_rows * sizeof *r);
    if (!order)
        return;
    cholesky_solve(&schur->cholesky, CHOLMOD_L, vector);
    for (int k = 0; k < schur->row_count; k++)
        if (order[k] >= schur->own)
            vector[k] = 0;
    cholesky_solve(&schur->cholesky, CHOLMOD_Lt, vector);
    for (int k = 0; k < schur->row_count; k++)
        if (order[k] < schur->own)
            r[schur->rows[order[k]]] = vector[k] / schur->length[order[k]];
}

void schur_free(Schur *schur)
{
    if (!schur)
        return;
    free_cholmods_part(schur);
    free(schur->rows);
    free(schur->place);
    free(schur->length);
    free(schur->vector);
    free(schur);
}
