/* One party's share of ADMM, the alternating direction method of multipliers.
 *
 * For each resource the party keeps a *target* z, which is the share that it believes is its own,
 * and a *softness* s, which says how readily it leaves that share. Neither is ever sent by itself.
 * In each round
 *
 *   1. every party finds its use u at the prices v (quadratic.h), and the uses are added up;
 *   2. the central unit sends the step  dv = - sum u / sum s,  row by row;
 *   3. every party takes  v + dv  as its prices, and  u + s dv  as its targets.
 *
 * That alone is slow. So step 3 goes twice as far, and is then drawn back toward an *anchor* by
 * 1 / (t + 1), where t counts the rounds (Halpern). At a *restart* the anchor moves to the present
 * point, and each party tunes its softness. */
#pragma once

#include "common/admm/quadratic.h"

/* What a party knows of its sizes before the first round. All of it adds up over the parties. */
typedef struct {
    Sparse lengths;     /* of its rows of C, in its natural units */
    double log_amounts; /* the sum of the logarithms to the base 2 of its limits, */
    double log_costs;   /* and of its costs */
    int amounts, costs; /* how many they are */
} Gauge;

typedef enum {
    ADJUST_BEGIN, /* start from these prices */
    ADJUST_STEP,
    ADJUST_RESTART,
    ADJUST_REPEAT, /* give the last answer again */
    ADJUST_PULL,   /* for a price rule: answer these prices, and pay for moving from the last use */
} AdjustmentKind;

/* What all parties are to do. Vectors are by the party's own resources. */
typedef struct {
    int kind;
    Sparse steps;     /* dv; at the beginning, v itself */
    double tolerance; /* of the party's own solve */
    double stillness; /* at a restart: a travel this small counts as standing still */
    double weight;    /* of a pull: 1 over every softness */
                      /* At the beginning, and for a pull: */
    Typical typical;
    Sparse units; /* the size of each resource, as a power of two */
    int costless; /* any plan will do */
} Adjustment;

/* Whether the parties' softness is new, and so is part of the answer. */
static inline bool adjustment_tunes(const Adjustment *adjustment)
{
    return adjustment->kind == ADJUST_BEGIN || adjustment->kind == ADJUST_RESTART;
}

/* A party's answer. All of it adds up over the parties. It is measured in the resources' units and
 * in typical costs of typical amounts, so that under seal the same few bytes suit every firm. */
typedef struct {
    Sparse use;      /* less its use in the round before the last restart */
    Sparse softness; /* only at the beginning and at a restart */
    double strain;   /* sum (u - z)^2 / s, whose total is zero only at the optimum */
    double travel;   /* sum dz^2 / s, of the targets since the last restart */
    double work;

    double cost; /* only after a pull */
    int failed;  /* its numbers have broken down */
} Usage;

typedef struct Party Party;

/* The party copies what it needs of the stake. */
Party *party_create(Stake stake);
/* The caller frees the lengths. */
Gauge party_gauge(const Party *party);
/* Before the beginning: lets it start from the plan x[the stake's columns]. */
void party_start_at(Party *party, const double *x);
/* Before the beginning: lets it go on where another has stopped, on the same resources. */
void party_take_over(Party *party, const Party *former);
bool party_has_begun(const Party *party);
/* The caller frees the answer. */
Usage party_adjust(Party *party, const Adjustment *adjustment);

/* Of its plan. */
double party_cost(const Party *party);
double party_price(const Party *party, int resource);
/* Both fill an array by the stake's variables. A rate is the reduced cost, or 0 where that is a
 * tie. */
void party_plan(const Party *party, double *x);
void party_rates(const Party *party, double *rate);

Effort party_effort(const Party *party);
void party_free(Party *party);

static inline void usage_free(Usage *usage)
{
    sparse_free(&usage->use);
    sparse_free(&usage->softness);
}
