/* A division's side of Newton's discovery. common/interior/interior.h has the method. */
#pragma once

#include "division/state.h"

/* Sets up its share, for the costs that it now proposes by, and says what a step will take. With
 * `on_face`, ties are being broken on the face that its last share found. */
void newton_survey(Division *division, bool on_face);
void newton_move(Division *division, const Move *move);
/* Proposes its point, if that is a plan. */
void newton_propose(Division *division);
/* Names a basis of L_j, on the face of one of its proposers. */
void newton_explore(Division *division, const Proposer *proposer);
