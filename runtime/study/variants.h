/* The runs of a comparison. */
#pragma once

#include "runtime/host.h"

/* Those that the options leave. Column generation's own rows are to run only where the others chose
 * another discovery. The caller frees the list. */
Settings *variants_list(const Options *options, int *count);

/* All ranks call this together. Runs each of those that can show something new, with the request's
 * other fields. The caller frees the runs and their list. */
Run *variants_run(Job *job, Request request, int *count);

/* Of all the runs. That prices alone, or the paper's rule alone, miss the optimum is a finding and
 * no failure. So is a discovery that spent its budget. */
Status variants_status(const Run *runs, int count);
