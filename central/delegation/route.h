/* The way of the remainders. A row's remainder starts at the first division that touches it, and
 * goes no further than the last that must read it. One that nobody reads is not sent at all. */
#pragma once

#include "central/delegation/ordering.h"
#include "central/state.h"

/* The order of the turns. On the tree route, those who read no remainder go first, which changes no
 * plan. The caller frees it. */
int *route_order(const Central *central, const Ordering *ordering);

/* Fills in what turns[place] say of remainders, by their roles and by the result's order and start.
 */
void route_remainders(const Central *central, Turn *turns);
