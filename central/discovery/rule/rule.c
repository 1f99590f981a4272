#include "central/discovery/rule/rule.h"

#include "central/discovery/rule/pull.h"
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/model/proof.h"

typedef struct {
    RuleMarket market; /* first, so that a market can be taken for its stall */
    Inquiry *inquiry;
    int rows, divisions;
    MarketAnswer answer;
    Clearing clearing; /* it is open while the rounds have a weight */
    bool has_ended;
} Stall;

static void clear_answer(Stall *stall)
{
    MarketAnswer *answer = &stall->answer;
    void *arrays[] = {answer->use, answer->excess, answer->values, answer->uses, answer->rays};
    for (int k = 0; k < LENGTH(arrays); k++)
        free(arrays[k]);
    *answer = (MarketAnswer){.bound = -INFINITY};
}

static void start_answer(Stall *stall)
{
    clear_answer(stall);
    stall->answer.use = NEW(double, stall->rows);
    stall->answer.excess = NEW(double, stall->rows);
    if (is_sealed(stall->inquiry->central))
        return;
    stall->answer.values = NEW(double, stall->divisions);
    stall->answer.uses = NEW(double, (size_t)stall->divisions *(size_t)stall->rows);
    stall->answer.rays = NEW(bool, stall->divisions);
}

static void add_pool(Stall *stall, int p)
{
    const double *v = stall->inquiry->query;
    const Pool *pool = &stall->inquiry->master->pools[p];
    const Proposal *best = &pool->offers[pool_find_best(pool, 1, v)].proposal;
    MarketAnswer *answer = &stall->answer;
    bool has_ray = false;
    for (int k = 0; pool->rays > 0 && k < pool->count; k++)
        has_ray |= pool->offers[k].proposal.ray &&
                   slope_pays(proposal_value(&pool->offers[k].proposal, 1, v));
    answer->has_ray |= has_ray;
    answer->value += best->cost;
    FOR_ENTRIES (e, best->use)
        answer->use[e->index] += e->value;
    if (!answer->values)
        return;
    answer->values[p] = best->cost;
    answer->rays[p] = has_ray;
    sparse_scatter(&best->use, answer->uses + (size_t)p * (size_t)stall->rows);
}

/* An activity that would run away stays as near zero as it can, and counts as a ray. */
static void add_activity(Stall *stall, int j)
{
    const Program *firm = &stall->inquiry->master->firm;
    Range range = firm->columns[j].range;
    double loss = sum_clean(activity_value(firm, j, 1, stall->inquiry->query));
    double level = loss > 0 ? range.lower : range.upper;
    stall->answer.has_ray |= loss != 0 && isinf(level);
    if (loss == 0 || isinf(level))
        level = range_clamp(range, 0);
    stall->answer.value += firm->columns[j].cost * level;
    FOR_COLUMN (e, firm, j)
        stall->answer.use[e->index] += e->value * level;
}

/* Over a row's one limit. Of two, it is the one that the price pushes toward. */
static double excess_of(Range limits, double use, double price)
{
    if (isinf(limits.lower) != isinf(limits.upper))
        return use - (isinf(limits.lower) ? limits.upper : limits.lower);
    if (price == 0)
        return use - range_clamp(limits, use);
    return use - (price > 0 ? limits.lower : limits.upper);
}

/* The observer's best mix buys what it lacks at prices far beyond any that have been asked. */
static void judge_best_mix(Inquiry *inquiry)
{
    enum { FAR = 1000 };
    Master *master = inquiry->master;
    double reach = 1, work = master->work;
    for (int i = 0; i < master->firm.row_count; i++)
        reach = larger(reach, fabs(inquiry->query[i]));
    for (int i = 0; i < master->firm.row_count; i++)
        master->box[i] = (Range){proof_price(master->firm.rows[i], -FAR * reach),
                                 proof_price(master->firm.rows[i], FAR * reach)};
    if (master_solve(master, THOROUGHLY) == LP_OPTIMAL)
        inquiry_judge(inquiry, master->cost.value, master->trade);
    master->work = work;
}

static void close_clearing(Stall *stall)
{
    if (stall->clearing.inquiry)
        clearing_close(&stall->clearing, false);
    stall->clearing = (Clearing){0};
}

static bool ask_plainly(Stall *stall)
{
    Inquiry *inquiry = stall->inquiry;
    const Master *master = inquiry->master;
    close_clearing(stall);
    inquiry_forget_answers(inquiry);
    if (!inquiry_ask(inquiry))
        return false;
    for (int p = 0; p < master->count; p++)
        add_pool(stall, p);
    for (int j = 0; j < master->firm.column_count; j++)
        add_activity(stall, j);
    for (int i = 0; i < stall->rows; i++)
        stall->answer.excess[i] =
            excess_of(master->firm.rows[i], stall->answer.use[i], inquiry->query[i]);
    if (inquiry->bound.doubt < UNPROVED)
        stall->answer.bound = inquiry->bound.sum.value - inquiry->bound.doubt;
    if (inquiry->news > 0)
        judge_best_mix(inquiry);
    return true;
}

static bool ask_with_weight(Stall *stall, double weight)
{
    if (!stall->clearing.inquiry &&
        clearing_open(&stall->clearing, stall->inquiry, START_AT_BEST) != OUTCOME_OPEN)
        return conclude(stall->inquiry->central, STATUS_INTERNAL,
                        "the parties could not gauge their numbers");
    return pull_parties(&stall->clearing, weight, &stall->answer);
}

/* A charge of the wrong sign for a limit counts as zero, except in a pull, where the slack answers
 * it. */
static bool take_charges(Stall *stall, const double *charges, bool keeps_sign)
{
    Inquiry *inquiry = stall->inquiry;
    for (int i = 0; i < stall->rows; i++) {
        if (!(fabs(charges[i]) < HUGE_NUMBER))
            return conclude(inquiry->central, STATUS_INPUT,
                            "the price rule gave the charge %g for %s", charges[i],
                            names_get(&stall->market.firm->model.rows, i));
        inquiry->query[i] = keeps_sign ? 0 - charges[i]
                                       : proof_price(inquiry->master->firm.rows[i], 0 - charges[i]);
    }
    return true;
}

static const MarketAnswer *ask(RuleMarket *market, const double *charges, double weight)
{
    Stall *stall = (Stall *)market;
    start_answer(stall);
    if (!(weight >= 0 && weight < HUGE_NUMBER))
        stall->has_ended = !conclude(stall->inquiry->central, STATUS_INPUT,
                                     "the price rule gave the weight %g", weight);
    if (!stall->has_ended)
        stall->has_ended = !take_charges(stall, charges, weight > 0) ||
                           !(weight > 0 ? ask_with_weight(stall, weight) : ask_plainly(stall));
    return stall->has_ended ? NULL : &stall->answer;
}

bool follow_rule(Inquiry *inquiry, const PriceRule *rule)
{
    Central *central = inquiry->central;
    Stall stall = {.market = {.firm = central->firm, .ask = ask},
                   .inquiry = inquiry,
                   .rows = central->program.row_count,
                   .divisions = central->count};
    double *charges = NEW(double, stall.rows);
    bool ok = rule->run(rule, &stall.market, charges) ||
              conclude(central, STATUS_LIMIT, "the price rule %s stopped the run", rule->name);
    ok = ok && !stall.has_ended && take_charges(&stall, charges, false);
    central->result.search.rule_rounds = central->result.search.round_count;
    inquiry->rounds = 0; /* the discovery that finishes is judged by its own */
    inquiry_forget_answers(inquiry);
    close_clearing(&stall);
    clear_answer(&stall);
    free(charges);
    return ok;
}
