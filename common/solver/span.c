#include "common/solver/span.h"

#include "common/memory.h"
#include "common/sparse.h"
#include "common/tolerance.h"

static double *vector_at(const Span *span, int r)
{
    return span->basis + (size_t)r * (size_t)span->length;
}

static double dot(const double *a, const double *b, int length)
{
    double sum = 0;
    for (int i = 0; i < length; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Gram-Schmidt, twice over: once is not enough when x lies near the span. */
double span_reject(const Span *span, double *x)
{
    for (int pass = 0; pass < 2; pass++) {
        for (int r = 0; r < span->rank; r++) {
            const double *q = vector_at(span, r);
            double along = dot(q, x, span->length);
            for (int i = 0; along != 0 && i < span->length; i++)
                x[i] -= along * q[i];
        }
    }
    return sqrt(dot(x, x, span->length));
}

bool span_add(Span *span, double *x, double noise)
{
    if (span->rank == span->length)
        return false;
    double whole = sqrt(dot(x, x, span->length)), rest = span_reject(span, x);
    if (rest <= larger(TOL_RANK * whole, noise))
        return false;
    span->basis =
        memory_resize(span->basis, (size_t)(span->rank + 1) * (size_t)span->length, sizeof *x);
    double *q = vector_at(span, span->rank++);
    for (int i = 0; i < span->length; i++)
        q[i] = x[i] / rest;
    return true;
}

/* The chosen coordinate that moves most within the span, or -1 if none moves. */
static int best_pivot(const Span *span, const bool *chosen)
{
    Entry best = {-1, TOL_RANK * TOL_RANK};
    for (int i = 0; i < span->length; i++) {
        if (chosen && !chosen[i])
            continue;
        double weight = 0;
        for (int r = 0; r < span->rank; r++)
            weight += vector_at(span, r)[i] * vector_at(span, r)[i];
        best = weight > best.value ? (Entry){i, weight} : best;
    }
    return best.index;
}

/* Givens rotations gather all movement of the pivot in the last vector, which is then dropped. */
static void eliminate(Span *span, int pivot)
{
    double *last = vector_at(span, --span->rank);
    for (int r = 0; r < span->rank; r++) {
        double *q = vector_at(span, r);
        if (q[pivot] == 0)
            continue;
        double radius = hypot(last[pivot], q[pivot]);
        double c = last[pivot] / radius, s = q[pivot] / radius;
        for (int i = 0; i < span->length; i++) {
            double kept = c * q[i] - s * last[i];
            last[i] = c * last[i] + s * q[i];
            q[i] = kept;
        }
        q[pivot] = 0;
    }
}

/* Holds the best pivot and returns it, or -1. The lost direction is left just beyond the basis. */
static int hold_one(Span *span, const bool *chosen)
{
    int pivot = span->rank > 0 ? best_pivot(span, chosen) : -1;
    if (pivot >= 0)
        eliminate(span, pivot);
    return pivot;
}

int span_hold(Span *span, const bool *chosen, bool *pivots)
{
    int before = span->rank;
    for (int pivot; (pivot = hold_one(span, chosen)) >= 0;)
        if (pivots)
            pivots[pivot] = true;
    return before - span->rank;
}

void span_follow(Span *span, const bool *chosen, const double *target, double *x)
{
    for (int pivot; (pivot = hold_one(span, chosen)) >= 0;) {
        const double *lost = vector_at(span, span->rank);
        double step = (target[pivot] - x[pivot]) / lost[pivot];
        for (int i = 0; i < span->length; i++)
            x[i] += step * lost[i];
    }
}

Span span_copy(const Span *span)
{
    return (Span){span->length, span->rank,
                  COPY(span->basis, (size_t)span->rank * (size_t)span->length)};
}

void span_free(Span *span)
{
    free(span->basis);
    *span = (Span){0};
}
