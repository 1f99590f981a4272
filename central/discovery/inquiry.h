/* Rounds of prices and proposals, and what they prove. Every price mechanism asks through this, so
 * all get the same messages, the same count and the same proofs. */
#pragma once

#include "central/discovery/master/master.h"
#include "central/plan.h"
#include "central/poll.h"

/* The dual bound L(v) as far as the proposals show it, and how much lower it might be. */
typedef struct {
    Sum sum;
    double doubt;
} Bound;

/* What is left of it after its doubt and its rounding. */
double bound_proven(Bound bound);

typedef struct Inquiry {
    Central *central;
    Master *master; /* which collects the proposals */
    Stage stage;
    double *query;           /* [rows] the prices last asked */
    Bound bound;             /* at the query */
    int news;                /* proposals in the last round */
    bool feasible;           /* a plan for the firm has been seen */
    double radius;           /* of the box within which the divisions propose, or 0 */
    DiscoveryKind mechanism; /* that is at work */
    bool is_near;            /* the master's objective has come within 1% of the bound */
    Estimate estimate;       /* of the mechanism, for the progress report */
    int rounds;
    int ray_places; /* under seal: in the next terms */
    double work;    /* of all parties, as far as they have told */
    struct Question *questions;
} Inquiry;

typedef enum {
    OUTCOME_OPEN,
    OUTCOME_OPTIMAL,       /* the master holds the optimum, and the query is its proof */
    OUTCOME_NEEDS_PHASE_1, /* there may be no plan at all */
    OUTCOME_UNPROVED,      /* phase 1 has found no plan, and no proof that there is none */
    OUTCOME_STALLED,       /* the mechanism cannot go on, and another has to */
    OUTCOME_GIVEN_UP,      /* as the caller asked */
    OUTCOME_ENDED,         /* the run has its verdict */
} Outcome;

/* A price mechanism. It starts from the query, and does not end OUTCOME_OPEN or
 * OUTCOME_NEEDS_PHASE_1. */
typedef Outcome Mechanism(Inquiry *inquiry);
#define AS_DECLARATION(kind, name, mechanism, traits, against_seal) Mechanism mechanism;
DISCOVERIES(AS_DECLARATION)
#undef AS_DECLARATION

/* Column generation that asks before each round whether to give up. */
typedef bool GivesUp(Inquiry *inquiry, void *context);
Outcome generate_columns_until(Inquiry *inquiry, GivesUp *gives_up, void *context);
/* Column generation for a mechanism that has stalled. It ends the run if it gets nowhere. */
Outcome generate_columns_briefly(Inquiry *inquiry, const char *stalled);

/* Starts at the prices `query`, which it goes on to overwrite. */
Inquiry inquiry_open(Central *central, Master *master, Stage stage, double *query);
void inquiry_close(Inquiry *inquiry);

/* Sets the query. Unless `origin` is NULL, it is rounded to short steps from the last one, which
 * take few bytes; each price is then off by a small share of its distance from the origin. Returns
 * whether it was rounded. */
bool inquiry_aim(Inquiry *inquiry, const double *wanted, const double *origin);
/* Says which mechanism is at work, for the result. */
void inquiry_note_mechanism(Inquiry *inquiry, DiscoveryKind kind);
/* A poll that counts as one round, unless it concerns nobody. False at a limit. */
bool inquiry_round(Inquiry *inquiry, RoundKind kind, const Poll *poll);
void inquiry_add_work(Inquiry *inquiry, double work);
/* For a message of a mechanism's own: the prices of the query that a division does not hold yet. */
Sparse inquiry_news_for(Inquiry *inquiry, int d);
/* Puts a division's proposals into its pool. If they are one point, or with `ray` one ray, it
 * returns its number there, and else -1. */
int inquiry_take_one(Inquiry *inquiry, int d, const Proposals *proposals, bool ray);
/* One round: sends the query to each division for which it is new, and takes in the answers. */
bool inquiry_ask(Inquiry *inquiry);
/* Has each division propose the point at which it has arrived, and may tell it the query. That is
 * no round of its own. chosen[pools] get the points' numbers, or -1. */
bool inquiry_collect_points(Inquiry *inquiry, bool with_prices, int *chosen);
enum { WITHOUT_PRICES = false, WITH_PRICES = true };
/* Widens the divisions' boxes around the master's plan. They have to be asked again. */
void inquiry_widen(Inquiry *inquiry, double factor);
/* Notes that the master's solution does not trade. */
void inquiry_note_plan(Inquiry *inquiry);
/* In phase 1: whether the query is a set of Farkas's weights, under which the divisions' best
 * cannot meet the limits. A firm that is feasible within the tolerance is not refuted. */
bool inquiry_refutes(const Inquiry *inquiry);

/* The same without a master's solution to go by: the weights must show a clear miss. */
bool inquiry_refutes_alone(const Inquiry *inquiry);
/* These end the run: with the master's ray, or with a status of its solver's. */
Outcome inquiry_end_unbounded(Inquiry *inquiry);
Outcome inquiry_end_unsolved(Inquiry *inquiry, LpStatus status);

/* For the observer: after the last round, the method's plan has this cost, and misses the shared
 * rows by miss[rows]. That may be NULL for none. */
void inquiry_judge(Inquiry *inquiry, double cost, const double *miss);

/* The next round asks everybody, even at the same prices. */
void inquiry_forget_answers(Inquiry *inquiry);
