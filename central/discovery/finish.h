/* The end of a discovery in which each division arrives at a point of its own, and not at a mix of
 * corners. No verdict rests on the way there: these prove it. Each is OUTCOME_STALLED if it cannot,
 * and OUTCOME_ENDED with a verdict or at a limit. */
#pragma once

#include "central/discovery/inquiry.h"

/* Whether the points chosen[divisions] of the pools, with the central unit's activities own[], are
 * a plan for the firm. If so the master holds it. A division without a point has -1. */
bool finish_adopt(Inquiry *inquiry, const int *chosen, const double *own);
/* After that: asks an ordinary round at the query, and with `levels` again if rounding has made a
 * ray pay. OUTCOME_OPTIMAL if that proves the plan. */
Outcome finish_by_proving(Inquiry *inquiry, bool levels);
enum { WITH_LEVELLING = true };

/* For a firm that has a plan: whether the chosen rays, with own[], prove it unbounded. */
Outcome finish_with_rays(Inquiry *inquiry, const int *chosen, const double *own);
/* Asks one round without costs, with the query as Farkas's weights, which may prove that the firm
 * has no plan. */
Outcome finish_by_refuting(Inquiry *inquiry);
/* On a firm without a plan the prices run off along those weights. This takes the query for that
 * direction, with its errors. unit[rows] are the natural sizes. */
Outcome finish_by_refuting_along(Inquiry *inquiry, const double *unit);
