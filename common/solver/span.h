/* Subspaces, held as orthonormal bases. They are the L_j of the ordering and of the tie test. */
#pragma once

#include <stdbool.h>

typedef struct {
    int length;    /* of each vector */
    int rank;      /* how many there are */
    double *basis; /* [rank][length] */
} Span;

/* Removes from x[length] its part within the span, and returns the norm of the rest. */
double span_reject(const Span *span, double *x);
/* Widens the span by x, if x leaves it by more than rounding and by more than `noise`.
 * x is overwritten. */
bool span_add(Span *span, double *x, double noise);
/* Narrows the span to the directions in which the chosen coordinates stand still. The pivots are
 * picked by size, as in a rank-revealing QR factorisation, and flagged in pivots[length] unless
 * that is NULL. `chosen` NULL chooses all. Returns the rank that was lost. */
int span_hold(Span *span, const bool *chosen, bool *pivots);
/* Narrows the span in the same way, and moves x[length] along the lost directions until it equals
 * target[length] at their pivots. */
void span_follow(Span *span, const bool *chosen, const double *target, double *x);
Span span_copy(const Span *span);
void span_free(Span *span);
