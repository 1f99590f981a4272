/* The central unit's part of the proofs. Nothing is called optimal, or the optimum, without it. */
#pragma once

#include "central/plan.h"
#include "common/model/proof.h"

/* The firm as the subject of a proof, with `given` from the divisions. The caller frees it with
 * check_release. `unit` is by shared row, or NULL. */
Subject check_subject(const Program *firm, double cost_factor, const Total *given,
                      const double *unit);
void check_release(Subject *subject);

/* Whether the plan is proved to be an optimum of (M). */
bool check_plan(const Central *central, const Plan *plan);
/* Whether the divisions' reports are: every row holds, and the total meets the dual bound at the
 * plan's prices. Sets the result's objective, residuals and list of broken rows. */
bool check_reports(Central *central, const Plan *plan);
/* Puts the outcome of the last check into words. A miss is `incoherent` if the method may miss and
 * the plan is proved. Any other miss is a failure. */
void check_conclude(Central *central, const Plan *plan, bool passed);
/* On the optimum, from a plan of this cost and gap. They allow for the rounding in the cost. */
Range check_bounds(Sum cost, double gap);
