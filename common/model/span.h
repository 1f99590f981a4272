/* Subspaces, held as orthonormal bases. They are the L_j of the ordering and of the tie test.
 * Ranks and pivots come from LAPACK's QR factorisation with column pivoting. */
#pragma once

#include "common/base/sparse.h"

typedef struct {
    int length;    /* of each vector */
    int rank;      /* how many there are */
    double *basis; /* [rank][length] */
} Span;

/* The span of vectors[count][length], which are overwritten. They should be about 1 long. */
Span span_of(double *vectors, int count, int length);
/* Removes from x[length] its part within the span, and returns the norm of the rest. */
double span_reject(const Span *span, double *x);
/* Widens the span by x, if x leaves it by more than rounding and by more than `noise`.
 * x is overwritten. */
bool span_add(Span *span, double *x, double noise);

/* In the next three, `chosen` flags some coordinates, or is NULL for all of them. */

/* In how many independent ways the chosen coordinates can move. */
int span_rank_on(const Span *span, const bool *chosen);
/* Narrows the span to the directions in which the chosen coordinates stand still, and returns the
 * rank that was lost. So many of them are enough to hold the others; they are flagged in
 * pivots[length], unless that is NULL. */
int span_hold(Span *span, const bool *chosen, bool *pivots);
/* Narrows the span in the same way, and moves x[length] along the lost directions until it equals
 * target[length] at their pivots. */
void span_follow(Span *span, const bool *chosen, const double *target, double *x);

/* Another basis, as `rank` vectors: each is 1 at its own pivot and 0 at the other pivots. It is
 * sparse where the span falls into independent pieces. The caller frees the list and its vectors.
 */
Sparse *span_echelon(const Span *span);
/* With the ignored coordinates set to zero. The caller frees it. */
Span span_without(const Span *moves, const bool *ignored);
Span span_copy(const Span *span);
void span_free(Span *span);
