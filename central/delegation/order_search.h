/* The search for the order with the fewest goals. */
#pragma once

#include "central/delegation/claims.h"

/* Fills order[divisions], and returns a number of goals below which no order gets. Unless
 * `thorough`, the order is the first greedy one. */
int order_search(Claims *claims, int *order, bool thorough);
