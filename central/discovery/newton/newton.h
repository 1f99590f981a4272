/* Newton's discovery. Each division gives its demand and the slopes of that demand, and the central
 * unit moves all prices at once to where the demands would balance. */
#pragma once

#include "central/discovery/newton/survey.h"

/* What follow_slopes does after its survey. */
Outcome follow_surveyed_slopes(Inquiry *inquiry, const Survey *survey);
/* The crossover alone, from the mix that the master holds. Ties need no more. */
Mechanism cross_over_from_master;
