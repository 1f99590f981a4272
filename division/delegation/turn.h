/* A division's turn: wait for what remains, solve (P_k), test for ties, pass on the rest. */
#pragma once

#include "division/state.h"

/* Takes over the message. */
void turn_begin(Division *division, Message *message);
void turn_hear_remainder(Division *division, const Remainder *remainder);
void turn_hear_goals(Division *division, const Sparse *goals);
void turn_clear(Division *division);
/* Solves for the given use of every resource, into division->problem. Returns whether it could. */
bool turn_meet_use(Division *division, const Sparse *use);

/* Makes division->second, once the first is solved, and adds the tied proposals' second costs. */
void turn_break_ties(Division *division, double allowance, Sparse *tied);

/* The last turn again, in a new period. Without a plan of its own, it only passes the remainders
 * on. */
void turn_repeat(Division *division, NextPeriod *next, bool has_plan);
/* Drops the optimal face, which new data have made stale. The tie-breaking prices stay. */
void turn_forget_face(Division *division);
