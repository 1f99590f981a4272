#include "central/discovery/newton/distance.h"
#include "common/newton/tuning.h"

Distance distance_start(double first_room, double first_gap, double least_cost_size)
{
    return (Distance){.first_room = first_room,
                      .first_gap = first_gap,
                      .least_cost_size = least_cost_size,
                      .gap = INFINITY,
                      .residual = 1,
                      .best = INFINITY,
                      .coarsest = COARSEST,
                      .mark = INFINITY};
}

/* Coarse slopes damp the change of prices, and leave the shared rows an excess. Once the plan has
 * settled around that, no later step can mend it. So the slopes grow finer as soon as it exceeds
 * the parties' own residuals. */
static void refine_slopes(Distance *distance, double excess, double own_residual)
{
    if (excess > own_residual)
        distance->coarsest *= own_residual / excess;
}

void distance_measure(Distance *distance, const Market *market)
{
    const Summary *s = &market->summary;
    double error = s->error, excess = 0;
    for (int i = 0; i < market->rows; i++) {
        error += fabs(market->inquiry->query[i] * market->pull[i]);
        excess = larger(excess, fabs(market->pull[i]) / market->survey->unit[i]);
    }
    refine_slopes(distance, excess, s->shortfall.primal);
    distance->cost_size = fabs(s->cost) + distance->least_cost_size;
    distance->gap = (s->complementarity + error) / distance->cost_size;
    distance->residual = (s->shortfall.primal + excess) / distance->first_room;
    distance->is_rough = error > s->complementarity;
    distance->best = smaller(distance->best, larger(distance->gap, distance->residual));
}

double distance_coarseness(const Distance *distance)
{
    return smaller(distance->coarsest, COARSEST * distance->best / COARSE_UNTIL);
}

bool distance_is_within(const Distance *distance, double gap)
{
    return distance->gap <= gap && distance->residual <= gap;
}

bool distance_has_stalled(Distance *distance)
{
    double share =
        larger(distance->gap * distance->cost_size / distance->first_gap, distance->residual);
    distance->idle_steps++;
    if (share < distance->mark / 2) {
        distance->mark = share;
        distance->idle_steps = 0;
    }
    if (share * sqrt(DBL_EPSILON) > distance->mark) /* the points run away */
        return true;
    if (distance->best <= USEFUL_GAP && distance->is_rough)
        return distance->idle_steps > PATIENCE_WHEN_NEAR;
    return distance->idle_steps > PATIENCE;
}
