/* One round of Newton's discovery: all parties make a move, and their responses are added up. */
#pragma once

#include "central/discovery/newton/survey.h"
#include "common/newton/slope_sum.h"

/* A Move for the whole firm. Its vectors are dense, by shared row, or NULL. */
typedef struct {
    MoveKind kind;
    const double *prices, *nudge;
    double primal, dual, target, coarseness, damping;
} Order;

typedef struct {
    Inquiry *inquiry;
    const Survey *survey;
    int rows;
    double gap; /* the steps' own relative gap so far, for the progress report */

    /* The sums of the last round. */
    Summary summary;
    double *demand, *pull; /* [rows] */
    double excess;         /* the largest of the demands, relative to its terms */
    SlopeSum *slopes;      /* factorised, from the last move that gave any */
} Market;

Market market_open(Inquiry *inquiry, const Survey *survey);
/* OUTCOME_OPEN, or OUTCOME_UNPROVED if some party's numbers have broken down, or OUTCOME_ENDED. */
Outcome market_round(Market *market, Order order);
void market_close(Market *market);
