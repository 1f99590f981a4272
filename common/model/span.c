/* To LAPACK, which stores by columns, a basis is the matrix Q with `length` rows and `rank`
 * columns. Holding some coordinates still factorises their rows of Q, as
 *
 *     Q[chosen]' P = H R.
 *
 * The first columns of Q H are then the directions that move those coordinates, and the others
 * leave them still. The first columns of P are the pivots. */
#include "common/model/span.h"

#include <cblas.h>
#include <lapack.h>

#include "common/base/memory.h"
#include "common/base/threads.h"
#include "common/model/tolerance.h"

#include <assert.h>

/* A P = H R, as LAPACK leaves it: R in the upper triangle, and H as reflectors below. */
typedef struct {
    int rows, columns;
    double *matrix, *reflectors;
    int *order; /* [columns] P, counted from 0 */
    int rank;   /* of R, without what is only noise */
    double *work;
    int work_size;
} PivotedQr;

static size_t cell(int column, int rows, int row)
{
    return (size_t)column * (size_t)rows + (size_t)row;
}

static double *vector_at(const Span *span, int r)
{
    return span->basis + cell(r, span->length, 0);
}

/* Factorises qr->matrix. `longest` is the longest side of any matrix that H will be applied to. */
static void qr_factorise(PivotedQr *qr, int longest)
{
    enum { BLOCK = 32 }; /* LAPACK's own, for which it wants room to work */
    int steps = qr->rows < qr->columns ? qr->rows : qr->columns;
    int block = steps < BLOCK ? 3 : BLOCK + 2;
    qr->work_size = block * ((qr->columns > longest ? qr->columns : longest) + 4 * block);
    qr->work = NEW(double, qr->work_size);
    qr->reflectors = NEW(double, steps);
    qr->order = NEW(int, qr->columns);
    if (steps == 0)
        return;
    int info = 0;
    algebra_enter();
    LAPACK_dgeqp3(&qr->rows, &qr->columns, qr->matrix, &qr->rows, qr->order, qr->reflectors,
                  qr->work, &qr->work_size, &info);
    algebra_leave();
    for (int c = 0; c < qr->columns; c++)
        qr->order[c]--;
    while (qr->rank < steps && fabs(qr->matrix[cell(qr->rank, qr->rows, qr->rank)]) > TOL_RANK)
        qr->rank++;
}

static void qr_free(PivotedQr *qr)
{
    free(qr->matrix);
    free(qr->reflectors);
    free(qr->order);
    free(qr->work);
}

Span span_of(double *vectors, int count, int length)
{
    PivotedQr qr = {.rows = length, .columns = count, .matrix = vectors};
    qr_factorise(&qr, length);
    int info = 0;
    if (qr.rank > 0) {
        algebra_enter();
        LAPACK_dorgqr(&length, &qr.rank, &qr.rank, vectors, &length, qr.reflectors, qr.work,
                      &qr.work_size, &info);
        algebra_leave();
    }
    Span span = {length, qr.rank, COPY(vectors, cell(qr.rank, length, 0))};
    qr.matrix = NULL;
    qr_free(&qr);
    return span;
}

/* Gram-Schmidt, twice over: once is not enough when x lies near the span. */
double span_reject(const Span *span, double *x)
{
    double *along = NEW(double, span->rank);
    for (int pass = 0; pass < 2 && span->rank > 0; pass++) {
        algebra_enter();
        cblas_dgemv(CblasColMajor, CblasTrans, span->length, span->rank, 1, span->basis,
                    span->length, x, 1, 0, along, 1);
        cblas_dgemv(CblasColMajor, CblasNoTrans, span->length, span->rank, -1, span->basis,
                    span->length, along, 1, 1, x, 1);
        algebra_leave();
    }
    free(along);
    return cblas_dnrm2(span->length, x, 1);
}

bool span_add(Span *span, double *x, double noise)
{
    if (span->rank == span->length)
        return false;
    double whole = cblas_dnrm2(span->length, x, 1);
    double rest = span_reject(span, x);
    if (rest <= larger(TOL_RANK * whole, noise))
        return false;
    span->basis = memory_resize(span->basis, cell(span->rank + 1, span->length, 0), sizeof *x);
    double *q = vector_at(span, span->rank);
    for (int i = 0; i < span->length; i++)
        q[i] = x[i] / rest;
    span->rank++;
    return true;
}

/* Factorises Q[chosen]', and numbers qr.order by coordinate. Those that never move are left out. */
static PivotedQr factorise_chosen(const Span *span, const bool *chosen)
{
    int *coordinates = NEW(int, span->length);
    PivotedQr qr = {.rows = span->rank};
    qr.matrix = NEW(double, cell(span->length, span->rank, 0));
    for (int i = 0; i < span->length && span->rank > 0; i++) {
        if (chosen && !chosen[i])
            continue;
        double *column = qr.matrix + cell(qr.columns, qr.rows, 0);
        cblas_dcopy(span->rank, span->basis + i, span->length, column, 1);
        coordinates[qr.columns] = i;
        if (cblas_dasum(span->rank, column, 1) > TOL_NOISE)
            qr.columns++;
    }
    qr_factorise(&qr, span->length);
    for (int c = 0; c < qr.columns; c++)
        qr.order[c] = coordinates[qr.order[c]];
    free(coordinates);
    return qr;
}

int span_rank_on(const Span *span, const bool *chosen)
{
    PivotedQr qr = factorise_chosen(span, chosen);
    qr_free(&qr);
    return qr.rank;
}

/* Replaces Q by Q H. */
static void rotate(Span *span, PivotedQr *qr)
{
    int info = 0;
    if (qr->rank > 0) {
        algebra_enter();
        LAPACK_dormqr("R", "N", &span->length, &span->rank, &qr->rank, qr->matrix, &qr->rows,
                      qr->reflectors, span->basis, &span->length, qr->work, &qr->work_size, &info);
        algebra_leave();
    }
}

static void drop_first(Span *span, int count)
{
    assert(count <= span->rank);
    span->rank -= count;
    if (span->rank > 0)
        memmove(span->basis, vector_at(span, count),
                cell(span->rank, span->length, 0) * sizeof(double));
}

int span_hold(Span *span, const bool *chosen, bool *pivots)
{
    PivotedQr qr = factorise_chosen(span, chosen);
    for (int k = 0; pivots && k < qr.rank; k++)
        pivots[qr.order[k]] = true;
    if (qr.rank < span->rank)
        rotate(span, &qr);
    drop_first(span, qr.rank);
    qr_free(&qr);
    return qr.rank;
}

/* Each lost direction leaves the earlier pivots still, so they can be met one after another. */
void span_follow(Span *span, const bool *chosen, const double *target, double *x)
{
    PivotedQr qr = factorise_chosen(span, chosen);
    rotate(span, &qr);
    for (int k = 0; k < qr.rank; k++) {
        const double *lost = vector_at(span, k);
        int pivot = qr.order[k];
        cblas_daxpy(span->length, (target[pivot] - x[pivot]) / lost[pivot], lost, 1, x, 1);
    }
    drop_first(span, qr.rank);
    qr_free(&qr);
}

/* With R = [R1 R2], the new basis is [I  R1^-1 R2], in the order of the pivots. */
Sparse *span_echelon(const Span *span)
{
    Sparse *vectors = NEW(Sparse, span->rank);
    PivotedQr qr = factorise_chosen(span, NULL);
    if (qr.columns > qr.rank) {
        algebra_enter();
        cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, qr.rank,
                    qr.columns - qr.rank, 1, qr.matrix, qr.rows,
                    qr.matrix + cell(qr.rank, qr.rows, 0), qr.rows);
        algebra_leave();
    }
    for (int r = 0; r < qr.rank; r++) {
        sparse_add(&vectors[r], qr.order[r], 1);
        for (int c = qr.rank; c < qr.columns; c++) {
            double value = qr.matrix[cell(c, qr.rows, r)];
            if (fabs(value) > TOL_CLOSED)
                sparse_add(&vectors[r], qr.order[c], value);
        }
        sparse_sort(&vectors[r]);
    }
    qr_free(&qr);
    return vectors;
}

Span span_copy(const Span *span)
{
    return (Span){span->length, span->rank, COPY(span->basis, cell(span->rank, span->length, 0))};
}

void span_free(Span *span)
{
    free(span->basis);
    *span = (Span){0};
}

Span span_without(const Span *moves, const bool *ignored)
{
    Span rest = span_copy(moves);
    bool changed = false;
    for (int r = 0; r < rest.rank; r++) {
        double *vector = rest.basis + (size_t)r * (size_t)rest.length;
        for (int i = 0; i < rest.length; i++) {
            changed |= ignored[i] && fabs(vector[i]) > TOL_NOISE;
            if (ignored[i])
                vector[i] = 0;
        }
    }
    if (!changed)
        return rest;
    Span projected = span_of(rest.basis, rest.rank, rest.length);
    span_free(&rest);
    return projected;
}
