/* What is done about a period's reports before anybody thinks of a new plan. Both functions follow
 * check_reports, and leave it to the caller to check again. */
#pragma once

#include "central/plan.h"

/* The central unit fits its own activities to what the divisions have reported. */
void repair_own_activities(Central *central);

/* The return lap: from the last division to the first, each that touches a broken row shrinks the
 * miss as cheaply as it can. It stops once nothing is broken. *asked counts them. */
bool repair_by_lap(Central *central, const Plan *plan, int *asked);
