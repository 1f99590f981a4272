/* A sum of rays ties the divisions' rays together, so a mix of sums may hold huge parts that
 * cancel. Their rounding can hide a broken row. So under seal the divisions mix the ray themselves,
 * before the firm is called unbounded. */
#pragma once

#include "central/discovery/master/master.h"
#include "central/state.h"

/* Whether the master's ray then pays and breaks no shared row. If not, the run has ended. */
bool ray_passes_trial(Central *central, const Master *master);
