/* How far the parties' points are from an optimum, as measured after each of Newton's steps:
 *
 *     gap = (sum s z  +  what the parties' residuals are worth  +  sum |v excess|) / |cost|.
 *
 * The products s z alone would miss a plan that is cheap because it breaks the shared rows. */
#pragma once

#include "central/discovery/newton/market.h"

typedef struct {
    double first_room;      /* by which the first point eases all bounds */
    double first_gap;       /* in money */
    double least_cost_size; /* for a cost of zero, which gives the gap no measure */

    double cost_size; /* against which the gap is taken */
    double gap;
    double residual; /* the largest of any row or bound, as a share of the first room */
    bool is_rough;   /* the residuals are most of the gap */

    double best;     /* the least gap so far, or the residual if that was more */
    double coarsest; /* that the slopes may still be */
    double mark;     /* the share of the first point's distance when that was last halved */
    int idle_steps;  /* since then */
} Distance;

Distance distance_start(double first_room, double first_gap, double least_cost_size);

/* From the responses to a step. */
void distance_measure(Distance *distance, const Market *market);

/* The relative error that the next slopes may have. */
double distance_coarseness(const Distance *distance);

bool distance_is_within(const Distance *distance, double gap);

/* To be asked once a step. */
bool distance_has_stalled(Distance *distance);
