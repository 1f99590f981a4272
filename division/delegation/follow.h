/* The methods without turns: the division acts at once, at the prices last heard, and reports. */
#pragma once

#include "division/state.h"

void follow_weights(Division *division, const Sparse *weights);
void follow_goals(Division *division, const Sparse *use);
void follow_prices_alone(Division *division);
/* Mixes its proposals, and takes what comes out. */
void follow_mix(Division *division, const Sparse *weights, Ending ending);
