/* Several runs side by side. */
#pragma once

#include "report/run/run.h"
#include "report/table.h"

/* The runs of one model, with the findings. */
void comparison_print(const Run *runs, int count, Buffer *out);
void comparison_csv(const Run *runs, int count, Buffer *out);
/* Takes over the list of the runs' JSON. */
json_t *comparison_json(json_t *runs);

/* These add a line for each run to a table that starts as {0}, and may hold several models: every
 * figure, for CSV; or the main ones, for people. */
void comparison_add_figures(Table *table, const Run *runs, int count);
void comparison_add_outline(Table *table, const Run *runs, int count);
