/* Newton's steps, from the first point to an exact one. */
#pragma once

#include "central/discovery/newton/survey.h"

/* Prices from steps that stalled further out than this are a worse start than none. */
#define USEFUL_GAP 1e-3

/* OUTCOME_OPTIMAL if the parties' points have been fitted to an optimal face, which is still to be
 * proved; OUTCOME_UNPROVED if the steps stalled; or OUTCOME_ENDED. *gap is the least relative gap
 * that the steps reached. The query is left at the prices that had it if that is useful, and else
 * at the last. */
Outcome steps_take(Inquiry *inquiry, const Survey *survey, double *gap);
