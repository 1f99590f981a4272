/* From discovery to a checked delegation. */
#pragma once

#include "central/plan.h"

/* Starts from the prices `start`[shared rows], or from zero if that is NULL. Leaves the verdict in
 * the result, and returns the last plan, which the caller frees. */
Plan plan_and_delegate(Central *central, const double *start);

/* Tells the divisions that their instructions are void. False if that has ended the run. */
bool call_for_new_plan(Central *central);
