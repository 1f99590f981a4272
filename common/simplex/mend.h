/* One party's part in mending a miss: it changes its own plan, while all others keep theirs. */
#pragma once

#include "common/model/program.h"

typedef struct {
    const Program *program;
    int private_rows;   /* the rest are shared */
    const double *cost; /* [columns] of a minimisation */
    const Range *room;  /* [shared rows] the changes of its use under which each would hold */
    double deadline;
} Mender;

enum { ONLY_FOR_MISSES = false, ALSO_TO_SAVE = true };

/* Changes x[columns] so that the misses shrink as far as they can, and then so that it costs least.
 * No row's miss grows. A plan stays as it is unless a miss shrinks or, if `saves`, its cost falls.
 * Returns whether it changed. */
bool mend_plan(const Mender *mender, bool saves, double *x);
