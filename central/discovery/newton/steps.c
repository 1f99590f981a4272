/* Mehrotra's predictor and corrector. A step is three rounds or more. With S the sum of the slopes,
 * mu the mean product s z, and the demands added up:
 *
 *     advance   The parties move, and give S and the demand of the predictor.   dv = -S^-1 demand
 *     predict   They say how far the predictor can go, and to what mean product, mu_aff. That sets
 *               sigma = (mu_aff / mu)^3.                     dv = -S^-1 (demand + sigma mu pull)
 *     correct   They say how far the whole direction can go.
 *     centre    The same for each of Gondzio's corrections, while they make the step longer. They
 *               need no new slopes, so are cheap.                        dv = -S^-1 demand
 *
 * All parties take the same lengths alpha, one for the plans and one for the prices. */
#include "central/discovery/newton/steps.h"

#include "central/discovery/newton/distance.h"
#include "central/discovery/newton/market.h"
#include "common/base/memory.h"
#include "common/newton/tuning.h"

typedef struct {
    Market market;
    Lengths alpha;     /* of the step that is due */
    bool withdraws;    /* its last correction */
    double mu;         /* after that step */
    double bounds;     /* how many products there are */
    Distance distance; /* of the last point */
} Steps;

static double complementarity_after(const Summary *s, Lengths alpha)
{
    return s->complementarity + alpha.primal * s->by_primal + alpha.dual * s->by_dual +
           alpha.primal * alpha.dual * s->by_both;
}

/* dv = -S^-1 (demand + sigma_mu pull) */
static void balance(Market *market, double sigma_mu)
{
    for (int i = 0; i < market->rows; i++)
        market->dv[i] = market->demand[i] + sigma_mu * market->pull[i];
    slope_sum_balance(market->slopes, market->dv);
}

/* Mehrotra's start shifts the distances and the multipliers until they are positive, and then by
 * half their weighted mean. The factors are his (1992, section 7). */
static Lengths first_shift(const Summary *s)
{
    Lengths shift = {.primal = 1.5 * s->shortfall.primal, .dual = 1.5 * s->shortfall.dual};
    double products = complementarity_after(s, shift);
    if (products <= 0) /* the point is on its bounds, or the costs vanish */
        return (Lengths){.primal = shift.primal + 1, .dual = shift.dual + 1};
    double distances = s->by_dual + shift.primal * s->bounds;
    double multipliers = s->by_primal + shift.dual * s->bounds;
    return (Lengths){.primal = shift.primal + 0.5 * products / multipliers,
                     .dual = shift.dual + 0.5 * products / distances};
}

/* The plans answer the nudge, which makes the shared rows hold, and the prices cancel the pull. */
static Outcome start(Steps *steps)
{
    Market *market = &steps->market;
    Outcome outcome = market_round(market, (Move){.kind = MOVE_WEIGH, .coarseness = COARSEST});
    if (outcome != OUTCOME_OPEN)
        return outcome;
    memcpy(market->nudge, market->demand, (size_t)market->rows * sizeof(double));
    memcpy(market->dv, market->pull, (size_t)market->rows * sizeof(double));
    slope_sum_balance(market->slopes, market->nudge);
    slope_sum_balance(market->slopes, market->dv);
    outcome = market_round(market, (Move){.kind = MOVE_START});
    const Summary *s = &market->summary;
    Lengths shift = first_shift(s);
    steps->bounds = larger(s->bounds, 1);
    /* The first gap is no measure where 1e15 stands for "no limit". The cost of one natural unit
     * is. */
    double narrow_gap = s->bounds > 0 ? complementarity_after(s, shift) : 1;
    double least_cost_size = smaller(sqrt(DBL_EPSILON) * narrow_gap, shift.dual);
    steps->alpha = (Lengths){.primal = WIDE_START * shift.primal, .dual = WIDE_START * shift.dual};
    double first_gap = s->bounds > 0 ? complementarity_after(s, steps->alpha) : 1;
    steps->mu = first_gap / steps->bounds;
    steps->distance = distance_start(steps->alpha.primal, first_gap, least_cost_size);
    return outcome;
}

/* A whole step, or this share of the way to the nearest bound. */
static Lengths step_lengths(Lengths blocking, double share)
{
    return (Lengths){.primal = share / larger(blocking.primal, share),
                     .dual = share / larger(blocking.dual, share)};
}

static void note_direction(Steps *steps, const Summary *s)
{
    steps->alpha = step_lengths(s->blocking, NEARLY_ALL);
    steps->mu =
        larger(complementarity_after(s, steps->alpha), TOL_NOISE * steps->mu) / steps->bounds;
}

/* The step at which a correction aims, as Colombo and Gondzio choose it. */
static Lengths longer_step(const Summary *s)
{
    Lengths alpha = step_lengths(s->blocking, 1);
    return (Lengths){.primal = smaller(1.5 * alpha.primal + 0.3, 1),
                     .dual = smaller(1.5 * alpha.dual + 0.3, 1)};
}

static double reach_of(const Summary *s)
{
    Lengths alpha = step_lengths(s->blocking, 1);
    return alpha.primal * alpha.dual;
}

/* A step that goes most of the way needs no correction. */
static Outcome centre(Steps *steps, double sigma_mu)
{
    Market *market = &steps->market;
    Summary best = market->summary;
    for (int made = 0; made < MOST_CORRECTIONS && reach_of(&best) < 0.5 && !steps->withdraws;
         made++) {
        balance(market, 0);
        Outcome outcome = market_round(
            market, (Move){.kind = MOVE_CENTRE, .mu = sigma_mu, .alpha = longer_step(&best)});
        if (outcome != OUTCOME_OPEN)
            return outcome;
        steps->withdraws = reach_of(&market->summary) <= reach_of(&best);
        if (!steps->withdraws)
            best = market->summary;
    }
    note_direction(steps, &best);
    return OUTCOME_OPEN;
}

/* Takes the step that is due, and measures where it leads. */
static Outcome take_step(Steps *steps, MoveKind kind)
{
    Move move = {.kind = (int)kind, .alpha = steps->alpha, .withdraws = steps->withdraws};
    if (kind == MOVE_ADVANCE) {
        move.mu = steps->mu;
        move.coarseness = distance_coarseness(&steps->distance);
        move.regularisation =
            larger(steps->mu, REGULARISED_GAP * steps->distance.cost_size / steps->bounds);
    }
    steps->alpha = (Lengths){0};
    steps->withdraws = false;
    Market *market = &steps->market;
    Outcome outcome = market_round(market, move);
    if (outcome != OUTCOME_OPEN)
        return outcome;
    distance_measure(&steps->distance, market);
    market->inquiry->estimate =
        (Estimate){.cost = market->summary.cost + market->survey->cost, .gap = steps->distance.gap};
    return OUTCOME_OPEN;
}

/* Finds the next step, after an advance. */
static Outcome find_direction(Steps *steps)
{
    Market *market = &steps->market;
    double mu = steps->mu;
    balance(market, 0);
    Outcome outcome = market_round(market, (Move){.kind = MOVE_PREDICT});
    if (outcome != OUTCOME_OPEN)
        return outcome;
    const Summary *s = &market->summary;
    double mu_aff = complementarity_after(s, step_lengths(s->blocking, 1)) / steps->bounds;
    double sigma = pow(range_clamp((Range){0, 1}, mu_aff / mu), 3);
    balance(market, sigma * mu);
    Move corrector = {.kind = MOVE_CORRECT, .mu = sigma * mu, .alpha = longer_step(s)};
    outcome = market_round(market, corrector);
    return outcome == OUTCOME_OPEN ? centre(steps, sigma * mu) : outcome;
}

/* Whether the products s z will be within the relative gap after the step that is due. */
static bool aims_within(const Steps *steps, double gap)
{
    return steps->mu * steps->bounds <= gap * steps->distance.cost_size;
}

/* If the step that is due may be the last, its end is measured before new slopes are asked for. */
static Outcome follow_path(Steps *steps)
{
    Outcome outcome = start(steps);
    while (outcome == OUTCOME_OPEN) {
        outcome = take_step(steps, MOVE_ADVANCE);
        if (outcome != OUTCOME_OPEN || distance_has_stalled(&steps->distance))
            break;
        outcome = find_direction(steps);
        if (outcome == OUTCOME_OPEN && aims_within(steps, CROSSOVER_GAP)) {
            outcome = take_step(steps, MOVE_ARRIVE);
            if (distance_is_within(&steps->distance, CROSSOVER_GAP))
                break;
        }
    }
    return outcome;
}

Approach steps_take(Inquiry *inquiry, const Survey *survey)
{
    Steps steps = {.market = market_open(inquiry, survey)};
    Outcome outcome = follow_path(&steps);
    market_close(&steps.market);
    if (outcome == OUTCOME_ENDED)
        return APPROACH_ENDED;
    bool is_near = aims_within(&steps, USEFUL_GAP) && steps.distance.residual <= USEFUL_GAP;
    return is_near ? APPROACH_NEAR : APPROACH_FAR;
}
