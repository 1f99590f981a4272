/* A division's side of Newton's discovery. common/newton/interior.h has the method. */
#pragma once

#include "division/state.h"

/* Sets up its share, for the costs that it now proposes by, and says what a step will take. */
void newton_survey(Division *division, Sought sought);
/* Keeps a new second proposer to the face that the steps found, without any earlier proposals. */
void newton_narrow_ties(Division *division);
void newton_move(Division *division, const Move *move);
/* Proposes its point, if that is a plan. */
void newton_propose(Division *division);
/* Names a basis of L_j, on the face of one of its proposers. */
void newton_explore(Division *division, const Proposer *proposer);
