/* Tidies a basic solution, and says how far it is from a proof.
 *
 * Where the exact value is zero or a bound, rounding leaves a speck. A speck is put on its place,
 * unless some row or basic column shows that it is needed. */
#pragma once

#include "common/simplex/lp_state.h"

/* Puts the columns of values[variables] within their ranges, or with `ray` within the directions
 * that those leave open, and recomputes the rows. Returns the rows' largest excess. A row that
 * is not basic should be at its limit. */
double examine_values(const Lp *lp, double *values, bool ray);

/* Tidies the rows' prices, recomputes the reduced costs, and returns the gap of lp->value as far as
 * it comes from rates that are more than noise. Such a rate with the wrong sign stays in lp->dual,
 * and noise becomes 0. */
double examine_prices(Lp *lp);

/* Completes a solution that was found elsewhere, from its columns' values and its rows' prices. */
void examine_adopted(Lp *lp);
