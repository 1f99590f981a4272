/* One round of Newton's steps: all parties make a move, and their responses are added up. */
#pragma once

#include "central/discovery/newton/survey.h"
#include "common/newton/slope_sum.h"

typedef struct {
    Inquiry *inquiry;
    const Survey *survey;
    int rows;
    double *dv, *nudge; /* [rows] the vectors of the next move */

    /* The sums of the last round. */
    Summary summary;
    double *demand, *pull; /* [rows] */
    SlopeSum *slopes;      /* factorised, from the last move that gave any */
} Market;

Market market_open(Inquiry *inquiry, const Survey *survey);
/* Each party gets the move with its share of the market's vectors, which are then cleared.
 * OUTCOME_OPEN, or OUTCOME_STALLED if some party's numbers have broken down, or OUTCOME_ENDED. */
Outcome market_round(Market *market, Move move);
void market_close(Market *market);
