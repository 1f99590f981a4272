/* One party's share of a primal-dual interior-point method for the whole firm.
 *
 * The party keeps a plan x strictly within its bounds, prices y for its private rows, and a
 * multiplier z for each bound. It tells the others only its *demand*, the use that its next step
 * would reach at unchanged prices, and the *slopes* S of that demand. The change of prices dv that
 * balances all demands solves
 *
 *     (sum_j S_j) dv = - sum_j demand_j.
 *
 * The central unit leads all parties, itself too, through the same moves:
 *
 *     weigh, start, (advance, predict, correct)*, settle, fit*, balance?
 *
 * path.c has the steps, and projection.c the first point and the exact last one. */
#pragma once

#include "common/model/span.h"
#include "common/newton/schur.h"

/* The method takes about so many steps, of three rounds each, whatever the size of the firm. */
enum { USUAL_STEPS = 30 };

typedef enum {
    MOVE_WEIGH,   /* give slopes and demands with all weights alike */
    MOVE_START,   /* go to the point that fits the rows and the costs best */
    MOVE_ADVANCE, /* take the step, and give new slopes and the demand of the predictor */
    MOVE_PREDICT, /* complete the predictor, and give the demands of the corrector */
    MOVE_CORRECT, /* complete the corrector */
    MOVE_SETTLE,  /* in place of advancing: read the optimal face off the step, and weigh that */
    MOVE_FIT,     /* move the plan and the prices onto that face */
    MOVE_BALANCE, /* meet the shared rows, and leave to the private ones what no fit can mend */
    MOVE_COUNT,
} MoveKind;

/* An order to all parties. Vectors are by the party's own resources. */
typedef struct {
    int kind;
    Sparse prices;       /* dv */
    Sparse nudge;        /* in a fit: a change of prices that only the plan is to answer */
    double primal, dual; /* the lengths of the step, for the plan and for the prices */
    double target;       /* for each product of a distance and its multiplier */
    double coarseness;   /* the relative error that the slopes may have */
    double damping;      /* what stands in for that product in a column without bounds */
} Move;

/* What adds up over the parties. The gap is the sum of all those products. After a step of the
 * lengths p and d it would be  gap + p by_primal + d by_dual + p d by_both. */
typedef struct {
    double bounds; /* how many products there are */
    double gap, by_primal, by_dual, by_both;
    double cost;
    /* Of these two the largest counts. After a direction they are 1 over the longest step; after
     * the start, how far outside its bounds the point lies; after a fit, its relative error. */
    double primal, dual;
} Summary;

/* A party's answer to a move. */
typedef struct {
    int failed; /* its numbers have broken down */
    Summary summary;
    Sparse demand;
    /* A second demand. For the corrector, that for each unit of the target. In a fit, the use that
     * its reduced costs draw it to, which the prices have to cancel. */
    Sparse pull;
    Slopes slopes;
} Response;

/* What the steps look for. If there is no optimum, a plan and a ray together prove why. */
typedef enum {
    SOUGHT_OPTIMUM,
    SOUGHT_PLAN, /* any, whatever it costs */
    SOUGHT_RAY,  /* the best direction without end, within one natural unit of each column */
    SOUGHT_COUNT,
} Sought;

typedef struct Interior Interior;

/* The subject is  min cost x  with ranges[variables], as the program's rows and columns have them.
 * A division's shared rows have the range {0, 0}, and the central unit's their limits: the demand
 * is the use less that. The result takes over unit[variables], the natural size of each. */
Interior *interior_create(const Program *program, int private_rows, const Range *ranges,
                          const double *cost, double *unit, Sought sought);
Sought interior_sought(const Interior *interior);
SchurSize interior_size(const Interior *interior);
/* Whether the move may come now. */
bool interior_expects(const Interior *interior, MoveKind kind);
bool interior_is_fitted(const Interior *interior);
/* The caller frees the response. */
Response interior_move(Interior *interior, const Move *move);

static inline void response_free(Response *response)
{
    sparse_free(&response->demand);
    sparse_free(&response->pull);
    slopes_free(&response->slopes);
    *response = (Response){0};
}

void interior_free(Interior *interior);

/* These describe the point of the last fit or, before any, the interior point. */

/* Fills x[columns]. A value within `speck` natural units of a bound, or of zero, is put there. */
void interior_plan(const Interior *interior, double speck, double *x);
/* [resources] */
const double *interior_prices(const Interior *interior);
/* The largest price of a natural unit of a resource, against which a speck is judged. */
double interior_price_size(const Interior *interior);
/* After a fit: narrows ranges[variables] to the face, on which the other variables are fixed. */
void interior_narrow(const Interior *interior, Range *ranges);
/* After a fit: L_j, the directions in which the use can move within the face. Resource i is
 * measured in unit[i], which is filled in. */
Span interior_moves(const Interior *interior, double *unit);
