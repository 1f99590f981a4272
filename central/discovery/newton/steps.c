/* A step is three rounds. With S the sum of the slopes, and the demands added up:
 *
 *     advance   The parties move, and give S and the demand of the predictor.   dv = -S^-1 demand
 *     predict   They say how far the predictor can go, and to what gap. That sets Mehrotra's
 *               target, (predicted gap / gap)^3 times the mean product.
 *                                                            dv = -S^-1 (demand + target pull)
 *     correct   They say how far the whole direction can go.
 *
 * All parties take the same length of step, one for the plans and one for the prices. */
#include "central/discovery/newton/steps.h"

#include "central/discovery/newton/market.h"
#include "common/base/memory.h"

/* How far a step goes toward the nearest bound. */
#define NEARLY_ALL 0.99
/* Far from the optimum, slopes with so small an error do as well as exact ones. It then shrinks
 * with the gap. */
#define COARSEST 1e-7
/* A free column's weight stops growing at this relative gap. Else it would drown the other columns'
 * slopes in its rounding, as in a power grid with its free angles. */
#define DAMPED_GAP 1e-4
/* At this relative gap the optimal face can usually be read off. Reading is tried from ten times as
 * far, since on a badly scaled firm rounding stops the steps short of it. That saves two stalls in
 * three on models in random units. */
#define LEGIBLE_GAP 1e-8
/* The steps have stalled if so many of them do not halve the gap and the rows' errors, or if the
 * face has been misread so often. */
enum { PATIENCE = 25, MOST_MISREAD = 8 };

typedef struct {
    Market market;
    double *dv, *nudge;              /* [rows] */
    double primal, dual;             /* the lengths of the step that is due */
    double gap, first_gap, bounds;   /* after that step */
    double primal_error, dual_error; /* what is left of the first point's, as a share */
    double cost_size;                /* against which the gap is measured */
    double mark;                     /* the distance from the optimum when it was last halved */
    double *best_prices, best_gap;   /* [rows] of the point that came nearest */
    int idle_steps, misread_faces;
} Steps;

static double gap_after(const Summary *s, double primal, double dual)
{
    return s->gap + primal * s->by_primal + dual * s->by_dual + primal * dual * s->by_both;
}

/* dv = -S^-1 (demand + share pull) */
static void balance(const Market *market, const double *demand, double share, double *dv)
{
    for (int i = 0; i < market->rows; i++)
        dv[i] = (demand ? demand[i] : 0) + share * market->pull[i];
    slope_sum_balance(market->slopes, dv);
}

/* The plans answer the nudge, which makes the shared rows hold, and the prices cancel the pull. */
static Outcome fit(Steps *steps, MoveKind kind)
{
    balance(&steps->market, steps->market.demand, 0, steps->nudge);
    balance(&steps->market, NULL, 1, steps->dv);
    return market_round(&steps->market, (Order){kind, steps->dv, steps->nudge});
}

/* Mehrotra's start shifts the distances and the multipliers until they are positive, and then by
 * half their weighted mean. */
static Outcome start(Steps *steps)
{
    Outcome outcome = market_round(&steps->market, (Order){MOVE_WEIGH, .coarseness = COARSEST});
    if (outcome == OUTCOME_OPEN)
        outcome = fit(steps, MOVE_START);
    const Summary *s = &steps->market.summary;
    double primal = 1.5 * s->primal, dual = 1.5 * s->dual;
    double gap = gap_after(s, primal, dual);
    if (gap <= 0) { /* the point is on its bounds, or the costs vanish */
        primal += 1;
        dual += 1;
    } else {
        double distances = s->by_dual + primal * s->bounds;
        primal += 0.5 * gap / (s->by_primal + dual * s->bounds);
        dual += 0.5 * gap / distances;
    }
    steps->primal = primal;
    steps->dual = dual;
    steps->bounds = larger(s->bounds, 1);
    steps->gap = steps->first_gap = s->bounds > 0 ? gap_after(s, primal, dual) : 1;
    steps->primal_error = steps->dual_error = steps->mark = 1;
    return outcome;
}

static double step_length(double blocking, double share)
{
    return blocking > share ? share / blocking : 1;
}

/* Takes the step that is due, and finds the next. */
static Outcome step(Steps *steps)
{
    Market *market = &steps->market;
    const Summary *s = &market->summary;
    double mean = steps->gap / steps->bounds;
    Outcome outcome = market_round(
        market, (Order){MOVE_ADVANCE, .primal = steps->primal, .dual = steps->dual, .target = mean,
                        .coarseness = COARSEST * smaller(1, steps->best_gap),
                        .damping = larger(mean, DAMPED_GAP * steps->cost_size / steps->bounds)});
    if (outcome != OUTCOME_OPEN)
        return outcome;
    balance(market, market->demand, 0, steps->dv);
    if ((outcome = market_round(market, (Order){MOVE_PREDICT, steps->dv})) != OUTCOME_OPEN)
        return outcome;
    double predicted = gap_after(s, step_length(s->primal, 1), step_length(s->dual, 1));
    double share = range_clamp((Range){0, 1}, predicted / steps->gap);
    double target = share * share * share * mean;
    balance(market, market->demand, target, steps->dv);
    outcome = market_round(market, (Order){MOVE_CORRECT, steps->dv, .target = target});
    steps->primal = step_length(s->primal, NEARLY_ALL);
    steps->dual = step_length(s->dual, NEARLY_ALL);
    steps->gap = larger(gap_after(s, steps->primal, steps->dual), TOL_NOISE * mean);
    steps->primal_error *= 1 - steps->primal;
    steps->dual_error *= 1 - steps->dual;
    /* A cost of zero gives the gap no measure, and then the first gap has to. */
    steps->cost_size = fabs(s->cost) + LEGIBLE_GAP * steps->first_gap;
    market->gap = steps->gap / steps->cost_size;
    return outcome;
}

static void note_best(Steps *steps)
{
    const Market *market = &steps->market;
    double gap = larger(market->gap, larger(steps->primal_error, steps->dual_error));
    if (gap >= steps->best_gap)
        return;
    steps->best_gap = gap;
    memcpy(steps->best_prices, market->inquiry->query, (size_t)market->rows * sizeof(double));
}

static bool has_stalled(Steps *steps)
{
    double distance =
        larger(steps->gap / steps->first_gap, larger(steps->primal_error, steps->dual_error));
    steps->idle_steps++;
    if (distance < steps->mark / 2) {
        steps->mark = distance;
        steps->idle_steps = 0;
    }
    return steps->idle_steps > PATIENCE || steps->misread_faces > MOST_MISREAD ||
           distance * LEGIBLE_GAP > steps->mark;
}

/* The central unit does not see the terms that cancel within a demand, so it is lenient with that.
 */
static double plan_error(const Market *market)
{
    return larger(market->excess / 100, market->summary.primal);
}

/* Fits the points to the face that the step suggests, for as long as that gains digits. */
static Outcome fit_to_face(Steps *steps)
{
    Market *market = &steps->market;
    Outcome outcome =
        market_round(market, (Order){MOVE_SETTLE, .primal = steps->primal, .dual = steps->dual});
    double error = INFINITY;
    for (bool gains = true; gains && outcome == OUTCOME_OPEN;) {
        outcome = fit(steps, MOVE_FIT);
        double before = error;
        error = larger(plan_error(market), market->summary.dual);
        gains = error > DBL_EPSILON && error < before / 4;
    }
    return outcome;
}

/* If the face was misread, errors remain, and the steps go on. The prices must be exact, or a ray
 * would pay. The plans need only count as feasible, since rounded data may allow no more. */
static Outcome try_finish(Steps *steps)
{
    Market *market = &steps->market;
    const double feasible = TOL_FEASIBLE / 10;
    Outcome outcome = fit_to_face(steps);
    bool fits = market->summary.dual <= TOL_CLOSED && market->summary.primal <= feasible;
    if (outcome == OUTCOME_OPEN && fits && plan_error(market) > TOL_CLOSED) {
        balance(market, market->demand, 0, steps->nudge);
        outcome = market_round(market, (Order){MOVE_BALANCE, .nudge = steps->nudge});
    }
    if (outcome == OUTCOME_ENDED)
        return outcome;
    if (outcome == OUTCOME_OPEN && fits && plan_error(market) <= feasible)
        return OUTCOME_OPTIMAL;
    if (market->gap <= LEGIBLE_GAP)
        steps->misread_faces++;
    return OUTCOME_OPEN;
}

Outcome steps_take(Inquiry *inquiry, const Survey *survey, double *gap)
{
    Steps steps = {market_open(inquiry, survey)};
    steps.dv = NEW(double, steps.market.rows);
    steps.nudge = NEW(double, steps.market.rows);
    steps.best_prices = NEW(double, steps.market.rows);
    steps.best_gap = INFINITY;
    Outcome outcome = start(&steps);
    while (outcome == OUTCOME_OPEN) {
        outcome = step(&steps);
        if (outcome == OUTCOME_OPEN)
            note_best(&steps);
        if (outcome == OUTCOME_OPEN && steps.market.gap <= 10 * LEGIBLE_GAP)
            outcome = try_finish(&steps);
        if (outcome == OUTCOME_OPEN && has_stalled(&steps))
            outcome = OUTCOME_UNPROVED;
    }
    *gap = steps.best_gap;
    if (outcome == OUTCOME_UNPROVED && *gap <= USEFUL_GAP)
        memcpy(inquiry->query, steps.best_prices, (size_t)steps.market.rows * sizeof(double));
    free(steps.best_prices);
    free(steps.dv);
    free(steps.nudge);
    market_close(&steps.market);
    return outcome;
}
