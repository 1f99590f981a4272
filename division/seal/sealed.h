/* A division's side of the seal. All that it hears and says passes through here, so that the rest
 * of it works as in an open run.
 *
 * The central unit's columns are sums, of one term from each division. So its weights are on those
 * columns, and the division turns them into weights on its own proposals. */
#pragma once

#include "division/state.h"

/* Draws the keys, unless the desk has them. */
void sealed_begin(Division *division);
void sealed_free(Division *division);
Seed sealed_public_key(const Division *division);

/* Rewrites a message in the division's own numbers. False, with the reason for its owner, if the
 * message asks for an open figure or is unsound. */
bool sealed_admit(Division *division, Message *message);
/* Rewrites an answer as a term. False if it must not leave. */
bool sealed_wrap(Division *division, Message *message);
/* The answer to a question for L_j, in disguise. */
Message sealed_directions(const Division *division, const Explore *question);
