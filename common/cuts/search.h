/* The searches behind blocks_detect. Their effort follows the model's size, and never the clock. */
#pragma once

#include "common/cuts/cut.h"

/* `wanted` blocks with few shared rows, or as many as there can be. */
Cut search_for_count(const Pattern *pattern, const Names *row_names, int wanted);
/* The cut that pays best, or one without blocks. Fills *budget for it. */
Cut search_for_gain(const Pattern *pattern, const Names *row_names, Budget *budget);

/* Orders in which to take the rows, so that the shared ones come last. NULL after the last `way`;
 * the caller frees the others. The first PLAIN_WAYS do not look at names. */
enum { PLAIN_WAYS = 3 };
int *order_rows(const Pattern *pattern, const Names *row_names, int way);
/* The model as if its columns with more than `longest` entries were not there. */
Program without_long_columns(const Pattern *pattern, int longest);

/* Linking columns are few, and far longer than the next. The length of that, or 0 if there are
 * none. */
int longest_ordinary_column(const Program *program);
