/* Newton's steps, from the first point to one near the optimum. */
#pragma once

#include "central/discovery/newton/survey.h"

typedef struct {
    bool ended;   /* the run, at a limit */
    Move advance; /* the step that is still due */
    double gap;   /* after it: the relative gap, or the share of the first errors if that is more */
} Approach;

/* Steps until the optimum is near, or they stall. The query is left at their last prices. */
Approach steps_take(Inquiry *inquiry, const Survey *survey);
