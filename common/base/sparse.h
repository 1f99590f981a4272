/* Sparse vectors. */
#pragma once

#include "common/base/sum.h"

#include <stdbool.h>

typedef struct {
    int index;
    double value;
} Entry;

/* Entries stand in rising order of index. */
typedef struct {
    int count;
    Entry *entries;
} Sparse;

/* NOLINTBEGIN(bugprone-macro-parentheses): e is a name to declare */
#define FOR_ENTRIES(e, vector)                                                                     \
    for (const Entry *e = (vector).entries, *e##_end = e ? e + (vector).count : e; e != e##_end;   \
         e++)
/* NOLINTEND(bugprone-macro-parentheses) */

void sparse_add(Sparse *vector, int index, double value);
/* The non-zero values. Here and below, the caller frees the result. */
Sparse sparse_from_dense(const double *dense, int length);
/* The same, without what is only rounding. */
Sparse sparse_from_totals(const Total *totals, int length);
Sparse sparse_copy(const Sparse *vector);
/* The entries of both. Where both have one, it is b's. */
Sparse sparse_merge(const Sparse *a, const Sparse *b);
/* a - b, without what is only rounding. */
Sparse sparse_difference(const Sparse *a, const Sparse *b);
/* Writes the entries into `dense` and leaves the rest of it alone. */
void sparse_scatter(const Sparse *vector, double *dense);
/* The value at an index, or 0. */
double sparse_at(const Sparse *vector, int index);
/* Whether every index is below `length`. */
bool sparse_fits(const Sparse *vector, int length);
void sparse_accumulate(Sparse *sum, const Sparse *more);
void sparse_sort(Sparse *vector);
/* Sorts by falling value instead, and then by index. The result is a list, and no
 * longer a vector. */
void sparse_rank(Sparse *vector);
void sparse_free(Sparse *vector);
