/* The end of a discovery in which each division arrives at a point of its own, and not at a mix of
 * corners. */
#pragma once

#include "central/discovery/inquiry.h"

/* Has each division propose its point, and asks one ordinary round at the query. OUTCOME_OPTIMAL if
 * that proves the points, with the central unit's activities own[], to be an optimum. Else
 * OUTCOME_UNPROVED, as always if `own` is NULL, and the points stay in the pools; or OUTCOME_ENDED.
 */
Outcome finish_with_points(Inquiry *inquiry, const double *own);
/* After that, has each division name its L_j, and puts it into the plan. */
bool finish_find_moves(Central *central, Stage stage, Plan *plan);

/* The same for points that claim no optimum. If they are a plan, the inquiry notes that. */
Outcome finish_with_plan(Inquiry *inquiry, const double *own);
/* For a firm that has a plan: has each division propose its ray. OUTCOME_ENDED if the rays, with
 * the central unit's own[], prove the firm unbounded, or at a limit. Else OUTCOME_UNPROVED. */
Outcome finish_with_rays(Inquiry *inquiry, const double *own);

/* Asks one round without costs, with the query as Farkas's weights. OUTCOME_ENDED if they prove
 * that the firm has no plan, or at a limit. Else OUTCOME_UNPROVED. */
Outcome finish_by_refuting(Inquiry *inquiry);
