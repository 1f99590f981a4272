/* The rounds of ADMM: all parties adjust their use, and their answers are added up. The central
 * unit is one of the parties. It works from the sums alone, in an open run too. */
#pragma once

#include "central/discovery/inquiry.h"
#include "common/admm/party.h"

typedef struct {
    Inquiry *inquiry;
    int rows;
    Party *own;
    Typical typical;
    double *unit;      /* [rows] the size of a typical use */
    double shares;     /* how many targets there are, over all parties */
    bool wide;         /* under seal: the uses have outgrown a narrow summand */
    Labels infeasible; /* divisions whose own rows leave them no plan */

    /* The sums of the last round, and what follows from them. Each array is by row. */
    double *excess;   /* the total use, less the limit and its slack */
    double *origin;   /* that excess before the last restart; the uses are counted from there */
    double *softness; /* since the last restart */
    double *step;     /* of the prices, which the next round will take */
    double strain, travel;

} Clearing;

/* Where the parties start: at nothing, where the last ADMM stopped, or at their best proposals. */
typedef enum { START_AFRESH, START_AS_BEFORE, START_AT_BEST } Start;

/* One round, in which the parties gauge their numbers. This and the next end OUTCOME_OPEN; or
 * OUTCOME_STALLED if some party's numbers have broken down; or OUTCOME_ENDED. The caller closes the
 * clearing in any case. */
Outcome clearing_open(Clearing *clearing, Inquiry *inquiry, Start start);
/* Each party gets the adjustment with its share of clearing->step. */
Outcome clearing_round(Clearing *clearing, Adjustment adjustment);
/* With `keeps`, the central unit keeps its own party for a later plan. */
void clearing_close(Clearing *clearing, bool keeps);

/* The cost of a typical amount. */
static inline double clearing_money(const Clearing *clearing)
{
    return clearing->typical.amount * clearing->typical.cost;
}
