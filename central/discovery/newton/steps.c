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

#include "central/discovery/newton/market.h"
#include "common/base/memory.h"

/* How far a step goes toward the nearest bound. */
#define NEARLY_ALL 0.99
/* Far from the optimum, slopes with so small an error do as well as exact ones. From the second
 * figure on, the error shrinks with the gap. That saves a third of the bytes. */
#define COARSEST 1e-6
#define COARSE_UNTIL 1e-2
/* Two corrections save a sixth of the bytes, and more save none. */
enum { MOST_CORRECTIONS = 2 };
/* The steps have stalled if so many of them do not halve the gap and the rows' errors. Near the
 * optimum the crossover can take over, so less patience is needed. */
enum { PATIENCE = 25, PATIENCE_WHEN_NEAR = 4 };

typedef struct {
    Market market;
    Lengths alpha;               /* of the step that is due */
    bool withdraws;              /* its last correction */
    double mu, first_mu, bounds; /* after that step */
    Lengths error;               /* what is left of the first point's, as a share */
    double least_cost_size;      /* for a cost of zero, which gives the gap no measure */
    double cost_size;            /* against which the gap is measured */
    double gap, best_gap;        /* as an Approach has it */
    double mark;                 /* the distance from the optimum when it was last halved */
    int idle_steps;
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
    steps->alpha = first_shift(s);
    steps->bounds = larger(s->bounds, 1);
    steps->mu = s->bounds > 0 ? complementarity_after(s, steps->alpha) / s->bounds : 1;
    steps->first_mu = steps->mu;
    /* The first gap is no measure where 1e15 stands for "no limit". The cost of one natural unit
     * is. */
    steps->least_cost_size =
        smaller(sqrt(DBL_EPSILON) * steps->mu * steps->bounds, steps->alpha.dual);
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
    steps->error.primal *= 1 - steps->alpha.primal;
    steps->error.dual *= 1 - steps->alpha.dual;
    steps->cost_size = fabs(s->cost) + steps->least_cost_size;
    double gap = steps->mu * steps->bounds / steps->cost_size;
    steps->gap = larger(gap, larger(steps->error.primal, steps->error.dual));
    steps->best_gap = smaller(steps->best_gap, steps->gap);
    steps->market.inquiry->estimate =
        (Estimate){.cost = s->cost + steps->market.survey->cost, .gap = gap};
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

/* Takes the step that is due, and finds the next. */
static Outcome step(Steps *steps)
{
    Market *market = &steps->market;
    double mu = steps->mu;
    Move advance = {.kind = MOVE_ADVANCE,
                    .alpha = steps->alpha,
                    .withdraws = steps->withdraws,
                    .mu = mu,
                    .coarseness = COARSEST * smaller(1, steps->best_gap / COARSE_UNTIL),
                    .regularisation =
                        larger(mu, REGULARISED_GAP * steps->cost_size / steps->bounds)};
    steps->alpha = (Lengths){0};
    steps->withdraws = false;
    Outcome outcome = market_round(market, advance);
    if (outcome != OUTCOME_OPEN)
        return outcome;
    balance(market, 0);
    if ((outcome = market_round(market, (Move){.kind = MOVE_PREDICT})) != OUTCOME_OPEN)
        return outcome;
    const Summary *s = &market->summary;
    double mu_aff = complementarity_after(s, step_lengths(s->blocking, 1)) / steps->bounds;
    double sigma = pow(range_clamp((Range){0, 1}, mu_aff / mu), 3);
    balance(market, sigma * mu);
    Move corrector = {.kind = MOVE_CORRECT, .mu = sigma * mu, .alpha = longer_step(s)};
    outcome = market_round(market, corrector);
    return outcome == OUTCOME_OPEN ? centre(steps, sigma * mu) : outcome;
}

static bool has_stalled(Steps *steps)
{
    double distance =
        larger(steps->mu / steps->first_mu, larger(steps->error.primal, steps->error.dual));
    steps->idle_steps++;
    if (distance < steps->mark / 2) {
        steps->mark = distance;
        steps->idle_steps = 0;
    }
    bool has_diverged = distance * sqrt(DBL_EPSILON) > steps->mark;
    bool is_near = steps->best_gap <= USEFUL_GAP;
    return has_diverged || steps->idle_steps > (is_near ? PATIENCE_WHEN_NEAR : PATIENCE);
}

Approach steps_take(Inquiry *inquiry, const Survey *survey)
{
    Steps steps = {.market = market_open(inquiry, survey),
                   .error = {.primal = 1, .dual = 1},
                   .gap = INFINITY,
                   .best_gap = INFINITY,
                   .mark = 1};
    Outcome outcome = start(&steps);
    while (outcome == OUTCOME_OPEN) {
        outcome = step(&steps);
        if (outcome == OUTCOME_OPEN && (steps.gap <= CROSSOVER_GAP || has_stalled(&steps)))
            break;
    }
    market_close(&steps.market);
    return (Approach){.ended = outcome == OUTCOME_ENDED,
                      .advance = {.alpha = steps.alpha, .withdraws = steps.withdraws},
                      .gap = steps.gap};
}
