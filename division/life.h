/* A division in a simulation. In each period it changes its own data, tells nobody, and acts on its
 * standing instructions. */
#pragma once

#include "division/state.h"

/* Returns the part to work on: in a simulation, a copy that can change. */
const Part *life_begin(Division *division, const Part *part);
void life_free(Division *division);
/* Notes a message that delegates. */
void life_instruct(Division *division, const Message *message);
/* Takes over what it needs of the message. */
void life_next_period(Division *division, NextPeriod *next);
void life_replan(Division *division);
/* Its step in the return lap: each use is to change by at least and at most so much. */
void life_repair(Division *division, const Sparse *least, const Sparse *most);
/* Files the plan of the period that ends. */
void life_end_period(Division *division);
