/* Newton's steps, from the first point to one near the optimum. */
#pragma once

#include "central/discovery/newton/survey.h"

typedef enum {
    APPROACH_NEAR,  /* the parties' points are near an optimum */
    APPROACH_FAR,   /* the steps have stalled, and there may be none */
    APPROACH_ENDED, /* the run has reached a limit */
} Approach;

/* Steps until the optimum is near, or they stall. The query is left at their last prices. */
Approach steps_take(Inquiry *inquiry, const Survey *survey);
