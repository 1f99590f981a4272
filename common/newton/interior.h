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
 *     weigh, start, (advance, predict, correct, centre*, arrive?)*
 *
 * start.c has the first two, and path.c the steps. errors.c measures a point, and guesses.c reads
 * the last one. */
#pragma once

#include "common/model/guess.h"
#include "common/model/standard_form.h"
#include "common/newton/schur.h"

/* The method takes about so many steps, of three rounds each, whatever the size of the firm. */
enum { USUAL_STEPS = 30 };

typedef enum {
    MOVE_WEIGH,   /* give slopes and demands with all weights alike */
    MOVE_START,   /* go to the point that fits the rows and the costs best */
    MOVE_ADVANCE, /* take the step, and give new slopes and the demand of the predictor */
    MOVE_PREDICT, /* complete the predictor, and give the demands of the corrector */
    MOVE_CORRECT, /* complete the corrector, and give the demand of a centring correction */
    MOVE_CENTRE,  /* complete that correction, and give the demand of another */
    MOVE_ARRIVE,  /* take the step, and only measure the new point */
    MOVE_COUNT,
} MoveKind;

/* The lengths of a step, for the plans and for the prices. */
typedef struct {
    double primal, dual;
} Lengths;

/* What all parties are to do. Vectors are by the party's own resources. */
typedef struct {
    int kind;
    Sparse prices;         /* dv */
    Sparse nudge;          /* at the start: a change of prices that only the plan is to answer */
    Lengths alpha;         /* of the step that is due, or at which a centring correction aims */
    int withdraws;         /* the last centring correction, which did not help */
    double mu;             /* for each product s z: their mean, or the corrector's sigma mu */
    double coarseness;     /* the relative error that the slopes may have */
    double regularisation; /* what stands in for mu in a column without bounds */
} Move;

/* What adds up over the parties. The complementarity is the sum of all products of a distance s and
 * its multiplier z. After a step of the lengths p and d it would be
 *
 *     complementarity + p by_primal + d by_dual + p d by_both. */
typedef struct {
    double bounds; /* how many products there are */
    double complementarity, by_primal, by_dual, by_both;
    double cost;
    double error;     /* after a step: what the point's residuals are worth, in money */
                      /* Of the others the largest counts. */
    Lengths blocking; /* 1 over the longest step along the direction */
    /* At the start, how far the distances and the multipliers are below zero. After a step, the
     * largest residual of the plan and of the prices, in natural units. */
    Lengths shortfall;
} Summary;

/* A party's answer to a move. */
typedef struct {
    int failed; /* its numbers have broken down */
    Summary summary;
    Sparse demand;
    /* A second demand. For the corrector, that for each unit of sigma mu. At the start, the use
     * that its reduced costs draw it to, which the prices have to cancel. After a step, the use of
     * the new point. */
    Sparse pull;
    Slopes slopes;
} Response;

typedef struct Interior Interior;

Interior *interior_create(Stake stake);
SchurSize interior_size(const Interior *interior);
/* Whether the move may come now. */
bool interior_expects(const Interior *interior, MoveKind kind);
/* The caller frees the response. */
Response interior_move(Interior *interior, const Move *move);
/* [resources] */
const double *interior_prices(const Interior *interior);
/* Whether it has taken a step, and so has a point to guess from. */
bool interior_has_point(const Interior *interior);
/* Reads the point. The stake is the one that it was created with. The caller frees the guesses,
 * which are by variable. */
Guess *interior_guess(const Interior *interior, Stake stake);
void interior_free(Interior *interior);

static inline void response_free(Response *response)
{
    sparse_free(&response->demand);
    sparse_free(&response->pull);
    slopes_free(&response->slopes);
    *response = (Response){0};
}
