/* The dual bound along a direction of the prices, as far as the proposals show it: a sum of terms,
 * each the least of some lines. It is concave, and lies above the true bound. */
#pragma once

#include "central/discovery/master/master.h"

typedef struct {
    double best;  /* the step up to which the bound rises; INFINITY if it never stops */
    double first; /* the step at which a choice that loses now comes to tie */
} Steps;

/* From the prices v[rows] along u[rows]. */
Steps ascent_steps(const Master *master, const double *v, const double *u);
