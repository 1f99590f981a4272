/* Prices that come from a basis leave all their rounding in the variables outside it. There it may
 * be large beside the variable's own terms, and a variable without a bound then spoils the proof.
 *
 * With the reduced costs d and the sizes t of their terms, the change of the prices that minimises
 *
 *     sum ((d - A'dy) / t)^2
 *
 * over those variables spreads that rounding evenly. */
#pragma once

#include "common/model/proof.h"

/* The reduced cost of a column at the prices y[rows]. */
Sum price_fit_rate(const Subject *subject, int j, const double *y);

/* Changes y[rows], which nearly prove the plan x[columns] optimal. A price of zero stays. False if
 * that would take more than `most_work`, as an Lp counts it. The subject must have its ranges. */
bool price_fit(const Subject *subject, const double *x, double most_work, double *y);
