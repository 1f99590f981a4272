/* Ways to cut a model's rows into blocks that have no column in common. The other
 * rows are shared. */
#pragma once

#include "common/input/blocks/blocks.h"

/* A model's pattern. Rows that are free or empty tie nothing together, and are left out. */
typedef struct {
    const Program *program;
    Program by_row;
    int *rows, row_count; /* those that count, from the shortest to the longest */
    double total;         /* their entries */
} Pattern;

typedef struct {
    int count;
    int *of_row;  /* a block, or SHARED */
    double *size; /* by block: the entries of its rows */
} Cut;

static inline int pattern_length(const Pattern *pattern, int row)
{
    return program_column(&pattern->by_row, row).count;
}

/* Of a row that counts. */
static inline int pattern_first_column(const Pattern *pattern, int row)
{
    return pattern->by_row.entries[pattern->by_row.columns[row].start].index;
}

Pattern pattern_of(const Program *program);
void pattern_free(Pattern *pattern);

/* Takes rows in the given order, and lets each join what it touches, unless that would be larger
 * than `cap`. The blocks are the connected components. */
Cut cut_by_growth(const Pattern *pattern, const int *rows, int row_count, double cap);
/* Takes rows in the given order, and stops where the shared rows that are left and the largest
 * block together weigh least. The blocks are the connected components, with the later rows that fit
 * in one. */
Cut cut_by_sweep(const Pattern *pattern, const int *rows);
/* Lets METIS cut the graph of rows and columns. Some blocks may be empty. If its process fails,
 * there are none. */
Cut cut_by_metis(const Pattern *pattern, int count);
/* With every row shared. */
Cut cut_create(const Pattern *pattern, int count);
/* The same shared rows, with each connected component as a block. */
Cut cut_into_components(const Pattern *pattern, const Cut *cut);
/* What a cut leaves to the central unit and to the largest division; 1 for no cut at all. */
static inline double cut_burden(const Pattern *pattern, int shared, double largest_share)
{
    return 2.0 * shared / pattern->row_count + largest_share;
}
/* Merges blocks until at most `count` are left, as evenly as it can. */
void cut_pack(const Pattern *pattern, Cut *cut, int count);
/* Moves shared rows into blocks, where that pushes no more than one other row out. No block is
 * emptied, or grows beyond `cap`. */
void cut_refine(const Pattern *pattern, Cut *cut, double cap);
void cut_free(Cut *cut);
