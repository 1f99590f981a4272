/* The final check, on what the divisions reported. Nothing is called optimal without it. */
#pragma once

#include "central/plan.h"

/* Whether the shared rows hold and the total meets the plan's dual bound. Sets the result's
 * objective, and its list of broken rows. */
bool check_reports(Central *central, const Plan *plan);
/* Puts the outcome of the last check into words. */
void check_conclude(Central *central, bool passed);
