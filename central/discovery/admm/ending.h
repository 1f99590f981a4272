/* The ends of ADMM. No verdict rests on its rounds: these ask ordinary ones, which prove it. Each
 * is OUTCOME_STALLED if it cannot. */
#pragma once

#include "central/discovery/admm/course.h"

/* Collects the parties' points. OUTCOME_OPEN if they are a plan, which the master then holds. The
 * query becomes the final prices: a little lower if `shading` is 1, and higher if it is -1. */
Outcome ending_collect_plan(const Course *course, double shading);
/* Whether the direction in which the prices go proves that there is no plan. */
Outcome ending_refute(const Course *course);
