/* A division's side of Newton's discovery: the steps of common/newton/interior.h, and the crossover
 * of division/discovery/partition.h. */
#pragma once

#include "division/state.h"

/* Sets up its share, for the costs that it now proposes by, and says what a step will take. */
void newton_survey(Division *division);
void newton_move(Division *division, const Move *move);
/* Chooses a basis, and answers with its first edges and limits. */
void newton_cross(Division *division, const Cross *cross);
void newton_hear_levels(Division *division, const Levels *levels);
/* Names a basis of L_j, on the face of one of its proposers. */
void newton_explore(Division *division, const Proposer *proposer);
