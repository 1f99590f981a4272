/* What the search for a cut tries: orders of the rows, and the model without its long columns. */
#pragma once

#include "common/input/cuts/cut.h"

/* Orders in which to take the rows, so that the shared ones come last. Those are mostly the long
 * ones, those that a modeller wrote first or last, or a family of names. */
enum {
    WAY_SHORTEST,
    WAY_FORWARD,
    WAY_BACKWARD,
    PLAIN_WAYS, /* those above do not look at names */
    WAY_NUMEROUS_FAMILIES = PLAIN_WAYS,
    WAY_SHORT_FAMILIES,
    WAY_ONE_FAMILY_LAST, /* the largest; each further way takes the next largest */
};
/* NULL after the last way. The caller frees the others. */
int *order_rows(const Pattern *pattern, const Names *row_names, int way);
/* The model as if its columns with more than `longest` entries were not there. */
Program without_long_columns(const Pattern *pattern, int longest);

/* Linking columns are few, and far longer than the next. The length of that, or 0 if there are
 * none. */
int longest_ordinary_column(const Program *program);
