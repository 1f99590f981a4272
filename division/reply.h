/* A division's answers to the central unit. */
#pragma once

#include "division/state.h"

/* Sends the message, and frees it. */
void reply(Division *division, Message message);
void reply_give_up(Division *division, Status status);
/* Gives up unless the solver succeeded, and returns whether it did. */
bool solver_succeeded(Division *division, LpStatus status);
/* Adopts a plan, and reports its cost, its use and its proof at the prices last solved for. */
void reply_report(Division *division, const double *x, Ending ending);

/* The same for the plan of division->problem. */
void reply_report_solved(Division *division, Ending ending);
