/* Rows of one variable, as bounds. Modelling tools write `x <= 5` as a row and leave x free, which
 * costs Newton's steps a row, a slack and a badly conditioned column. Folding changes only ranges:
 * the row becomes free, and its column's range narrows. So all keep their numbers and names. */
#pragma once

#include "common/model/program.h"

typedef struct {
    Range *range; /* [variables] */
    /* [columns] the row behind each bound, with the column's entry in it; or an entry of 0 */
    Entry *lower_from, *upper_from;
} Fold;

/* Over the first `rows` rows, with these ranges[variables]. Fixed columns count as constants. A row
 * that contradicts its column's bounds stays a row. */
Fold fold_rows(const Program *program, int rows, const Range *ranges);
/* Moves each reduced cost in rate[variables] to the row whose bound it pushes against, if any. */
void fold_return_rates(const Fold *fold, int columns, double *rate);
void fold_free(Fold *fold);
