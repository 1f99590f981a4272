#include "central/discovery/admm/clearing.h"

#include "central/discovery/own_stake.h"
#include "common/admm/tuning.h"
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/model/scale.h"

typedef struct {
    Clearing *clearing;
    Start start;
    Adjustment adjustment;
    Gauge gauge;
    Usage own;
    bool overflowed, failed;
} Exchange;

static Message ask_to_gauge(void *context, int d)
{
    (void)d;
    Start start = ((Exchange *)context)->start;
    return (Message){MESSAGE_GAUGE, .gauge = {.resumes = start == START_AS_BEFORE,
                                              .from_best = start == START_AT_BEST}};
}

static void take_gauges(void *context, const Message *whole)
{
    Exchange *exchange = context;
    exchange->failed = !whole;
    if (!whole)
        return;
    exchange->gauge = whole->scales;
    FOR_ENTRIES (e, whole->scales.lengths)
        exchange->clearing->unit[e->index] = fabs(e->value);
}

static bool take_surrender(void *context, int d, Message *answer)
{
    (void)answer;
    labels_add(&((Exchange *)context)->clearing->infeasible, d, 1);
    return true;
}

static Outcome run_round(Exchange *exchange, Poll poll)
{
    Clearing *clearing = exchange->clearing;
    poll.context = exchange;
    poll.answers = ONLY(MESSAGE_GIVE_UP);
    poll.take = take_surrender;
    bool heard = inquiry_round(clearing->inquiry, ROUND_ADMM, &poll);
    if (clearing->infeasible.count > 0) {
        heard = conclude_infeasible_divisions(clearing->inquiry->central, clearing->infeasible);
        clearing->infeasible = (Labels){0};
    }
    if (!heard)
        return OUTCOME_ENDED;
    return exchange->failed ? OUTCOME_STALLED : OUTCOME_OPEN;
}

static double geometric_mean(double logarithms, double count)
{
    return count > 0 ? scale_power_of_two(exp2(logarithms / count)) : 1;
}

static void set_up_own_party(Clearing *clearing, const Gauge *divisions, Start start)
{
    Central *central = clearing->inquiry->central;
    const Master *master = clearing->inquiry->master;
    Stake stake = own_stake_create(&master->firm, clearing->unit);
    clearing->own = party_create(stake);
    own_stake_free(&stake);
    if (start == START_AS_BEFORE)
        party_take_over(clearing->own, central->own_party);
    Gauge own = party_gauge(clearing->own);
    clearing->typical =
        (Typical){.amount = geometric_mean(own.log_amounts + divisions->log_amounts,
                                           (double)own.amounts + divisions->amounts),
                  .cost = geometric_mean(own.log_costs + divisions->log_costs,
                                         (double)own.costs + divisions->costs)};
    for (int i = 0; i < clearing->rows; i++)
        clearing->unit[i] = smaller(clearing->unit[i] * clearing->typical.amount, LARGEST_UNIT);
    clearing->shares = own.lengths.count;
    for (int d = 0; d < central->count; d++)
        clearing->shares += central->members[d].row_count;
    sparse_free(&own.lengths);
}

Outcome clearing_open(Clearing *clearing, Inquiry *inquiry, Start start)
{
    int rows = inquiry->master->firm.row_count;
    *clearing = (Clearing){.inquiry = inquiry,
                           .rows = rows,
                           .unit = NEW(double, rows),
                           .excess = NEW(double, rows),
                           .origin = NEW(double, rows),
                           .softness = NEW(double, rows),
                           .step = NEW(double, rows)};
    Exchange exchange = {.clearing = clearing, .start = start};
    inquiry->estimate = NO_ESTIMATE;
    inquiry->estimate.worst_row = inquiry->estimate.price_change = NAN;
    Outcome outcome = run_round(&exchange, (Poll){.question = ask_to_gauge,
                                                  .take_whole = take_gauges,
                                                  .summed = MESSAGE_SCALES,
                                                  .wide = true});
    if (outcome == OUTCOME_OPEN)
        set_up_own_party(clearing, &exchange.gauge, start);
    return outcome;
}

/* row_of[count] gives the shared row behind each resource, or is NULL if they are alike. */
static Adjustment adjustment_for(const Exchange *exchange, const int *row_of, int count)
{
    const Clearing *clearing = exchange->clearing;
    Adjustment adjustment = exchange->adjustment;
    for (int i = 0; adjustment.kind != ADJUST_REPEAT && i < count; i++) {
        int row = row_of ? row_of[i] : i;
        if (clearing->step[row] != 0)
            sparse_add(&adjustment.steps, i, clearing->step[row]);
        if (adjustment.kind == ADJUST_BEGIN)
            sparse_add(&adjustment.units, i, clearing->unit[row]);
    }
    return adjustment;
}

/* The softness spans too many powers of ten for a narrow summand. */
static bool is_wide(const Exchange *exchange)
{
    return is_sealed(exchange->clearing->inquiry->central) &&
           (exchange->clearing->wide || adjustment_tunes(&exchange->adjustment));
}

static Message ask_to_adjust(void *context, int d)
{
    const Exchange *exchange = context;
    const Member *member = &exchange->clearing->inquiry->central->members[d];
    return (Message){
        MESSAGE_ADJUST,
        .adjust = {adjustment_for(exchange, member->rows, member->row_count), is_wide(exchange)}};
}

static void adjust_own_party(void *context)
{
    Exchange *exchange = context;
    Adjustment adjustment = adjustment_for(exchange, NULL, exchange->clearing->rows);
    usage_free(&exchange->own);
    exchange->own = party_adjust(exchange->clearing->own, &adjustment);
    sparse_free(&adjustment.steps);
    sparse_free(&adjustment.units);
}

/* The same measure as in common/model/proof.h, but the central unit does not see a sum's terms. */
static double relative_miss(const Clearing *clearing, int i)
{
    double limit = range_size(clearing->inquiry->master->firm.rows[i]);
    return fabs(clearing->excess[i]) / larger(limit, smaller(clearing->unit[i], 1));
}

/* dv = - excess / softness. A row that nobody can move keeps its price. */
static void choose_steps(Clearing *clearing)
{
    Inquiry *inquiry = clearing->inquiry;
    double worst = 0, steps = 0, prices = 0;
    for (int i = 0; i < clearing->rows; i++) {
        double step = clearing->softness[i] > 0 ? -clearing->excess[i] / clearing->softness[i] : 0;
        clearing->step[i] = number_shorten(step, STEP_BITS);
        inquiry->query[i] = party_price(clearing->own, i);
        worst = larger(worst, relative_miss(clearing, i));
        steps += fabs(step) * clearing->unit[i];
        prices += fabs(inquiry->query[i]) * clearing->unit[i];
    }
    inquiry->estimate.worst_row = worst;
    inquiry->estimate.price_change = steps > 0 ? steps / (prices + steps) : 0;
}

static void add_usage(Clearing *clearing, const Usage *usage)
{
    FOR_ENTRIES (e, usage->use)
        clearing->excess[e->index] += e->value * clearing->unit[e->index];
    FOR_ENTRIES (e, usage->softness)
        clearing->softness[e->index] +=
            fabs(e->value) * pow(clearing->unit[e->index], 2) / clearing_money(clearing);
    clearing->strain += fabs(usage->strain);
    clearing->travel += fabs(usage->travel);

    inquiry_add_work(clearing->inquiry, fabs(usage->work));
}

static void take_usage(void *context, const Message *whole)
{
    Exchange *exchange = context;
    Clearing *clearing = exchange->clearing;
    exchange->overflowed = !whole;
    if (!whole)
        return;
    memcpy(clearing->excess, clearing->origin, (size_t)clearing->rows * sizeof(double));
    if (adjustment_tunes(&exchange->adjustment))
        memset(clearing->softness, 0, (size_t)clearing->rows * sizeof(double));
    clearing->strain = clearing->travel = 0;

    add_usage(clearing, &whole->usage);
    add_usage(clearing, &exchange->own);
    choose_steps(clearing);
    double sum = clearing->strain + clearing->travel + clearing->inquiry->estimate.price_change;
    exchange->failed = whole->usage.failed || exchange->own.failed || !isfinite(sum);
    for (int i = 0; i < clearing->rows; i++)
        exchange->failed |= !(fabs(clearing->step[i]) < HUGE_NUMBER * HUGE_NUMBER);
}

static Outcome adjust(Exchange *exchange)
{
    bool tunes = adjustment_tunes(&exchange->adjustment);
    return run_round(exchange, (Poll){.question = ask_to_adjust,
                                      .meanwhile = adjust_own_party,
                                      .take_whole = take_usage,
                                      .summed = tunes ? MESSAGE_SOFTNESS : MESSAGE_USAGE,
                                      .wide = is_wide(exchange)});
}

static void judge_round(const Clearing *clearing)
{
    Result *result = &clearing->inquiry->central->result;
    inquiry_judge(clearing->inquiry, party_cost(clearing->own), clearing->excess);
    result->search.rounds[result->search.round_count - 1].plan.lacks_divisions = true;
}

/* After an overflow the summands are wide until the next restart. */
Outcome clearing_round(Clearing *clearing, Adjustment adjustment)
{
    Exchange exchange = {.clearing = clearing, .adjustment = adjustment};
    if (adjustment_tunes(&adjustment))
        clearing->wide = false;
    if (adjustment.kind == ADJUST_RESTART)
        memcpy(clearing->origin, clearing->excess, (size_t)clearing->rows * sizeof(double));
    Outcome outcome = adjust(&exchange);
    if (outcome == OUTCOME_OPEN && exchange.overflowed && !is_wide(&exchange)) {
        clearing->wide = true;
        exchange.adjustment = (Adjustment){.kind = ADJUST_REPEAT};
        outcome = adjust(&exchange);
    }
    if (outcome != OUTCOME_ENDED && clearing->inquiry->stage == STAGE_FIRST)
        judge_round(clearing);
    usage_free(&exchange.own);
    return outcome == OUTCOME_OPEN && exchange.overflowed ? OUTCOME_STALLED : outcome;
}

void clearing_close(Clearing *clearing, bool keeps)
{
    Central *central = clearing->inquiry->central;
    if (clearing->inquiry->stage == STAGE_FIRST) {
        party_free(central->own_party);
        central->own_party = keeps ? clearing->own : NULL;
    }
    if (central->own_party != clearing->own)
        party_free(clearing->own);
    free(clearing->unit);
    free(clearing->excess);
    free(clearing->origin);
    free(clearing->softness);
    free(clearing->step);
}
