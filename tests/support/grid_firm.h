/* Seeded power systems, written as modelling tools write them: capacities to build, storage in
 * cycles, free variables with their bounds as rows, costs from 0.01 to 1e6, limits of 1e10 for
 * "none", and a risk measure. Each region is a division. Some are infeasible, and some unbounded.
 */
#pragma once

#include "tests/support/random_firm.h"

Sample grid_draw(int seed);
