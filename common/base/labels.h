/* Whole numbers by index, such as roles or parties. A set is labels of 1. */
#pragma once

#include <stdbool.h>

typedef struct {
    int index, value;
} Label;

/* They stand in rising order of index. */
typedef struct {
    int count;
    Label *items;
} Labels;

/* NOLINTBEGIN(bugprone-macro-parentheses): e is a name to declare */
#define FOR_LABELS(e, labels)                                                                      \
    for (const Label *e = (labels).items, *e##_end = e ? e + (labels).count : e; e != e##_end; e++)
/* NOLINTEND(bugprone-macro-parentheses) */

void labels_add(Labels *labels, int index, int value);
/* The set of the places where dense[length] is not zero. Here and below, the caller frees it. */
Labels labels_of_nonzeros(const double *dense, int length);
Labels labels_copy(const Labels *labels);
/* The value at an index, or 0. */
int labels_at(const Labels *labels, int index);
bool labels_has(const Labels *labels, int index);
/* Whether every index is below `length`. */
bool labels_fit(const Labels *labels, int length);
/* Whether no value stands twice. */
bool labels_are_distinct(const Labels *labels);
void labels_sort(Labels *labels);
void labels_free(Labels *labels);
