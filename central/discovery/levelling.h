/* An activity with constant returns, such as building more capacity and selling its output, just
 * breaks even at the optimum. Rounding in the prices can make it pay, and a ray that pays leaves no
 * dual bound. So the prices are moved in their last digits, until no such ray pays. */
#pragma once

#include "central/discovery/master/master.h"

/* For the rays in the pools, and the central unit's unlimited activities. A ray that pays by more
 * than a tie is no rounding, and is left alone. Returns whether v[rows] has moved. */
bool level_known_rays(const Master *master, double *v);
