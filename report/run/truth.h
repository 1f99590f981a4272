/* The true accounts of a division that has answered by another model than its own. */
#pragma once

#include "report/run/run.h"

/* x[columns] and prices[resources] are the claimed part's. Its variables are the true one's too. */
Truth truth_find(const Part *claimed, Part *actual, const double *x, const double *prices);
/* As a division's own file has it. */
void truth_csv(Truth truth, Buffer *out);
/* For each run with a claim. The run before it in a comparison is the honest one. */
void truth_print(const Run *runs, int count, Buffer *out);
