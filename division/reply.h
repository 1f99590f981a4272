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

/* Names a basis of L_j, in which resource i is measured in unit[i]. */
void reply_directions(Division *division, const Span *moves, const double *unit);
/* Sends its model, if the central unit is informed. */
void reply_disclose(Division *division);
/* By column and in the model's sense, with no charge for settled rows. The caller frees them. */
double *reply_revised_prices(const Division *division);
