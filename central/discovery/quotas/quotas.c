/* Kornai and Liptak's two-level planning: quotas go down, and values and marginal prices come up.
 * The steps are those of the level method (Lemarechal, Nemirovskii and Nesterov). No verdict rests
 * on them: an ordinary round of prices proves their end, or prices go on from there. */
#include "central/discovery/finish.h"
#include "central/discovery/quotas/cuts.h"
#include "common/base/clock.h"
#include "common/base/limits.h"
#include "common/base/memory.h"

#include <string.h>

/* The budget, after which prices take over. */
enum { MOST_ROUNDS = 300, MOST_SECONDS = 5 };

typedef struct {
    Inquiry *inquiry;
    CutMaster master;
    int count;      /* of quotas */
    double *told;   /* [quotas] those that the divisions hold */
    double *centre; /* [quotas] the best that all could meet, or else the last */
    struct Answer {
        double value;
        bool missed;
    } * answers; /* [divisions] under the quotas that they hold */
    bool begun, failed, missed;
    int asked;    /* divisions, in the last round */
    bool is_best; /* its answers are the best plan so far */
    int *chosen;  /* [divisions] the points that they last proposed */
    bool stalled; /* the last round taught nothing */
    Sum cost;     /* of the last answers */
    Range bounds;
} Allotment;

/* Under a limit on one side only, a division may stay short of its quota. */
static Labels roles_of(const Central *central, const Member *member)
{
    Labels roles = {0};
    for (int i = 0; i < member->row_count; i++) {
        Range limit = central->program.rows[member->rows[i]];
        if (isinf(limit.lower) != isinf(limit.upper))
            labels_add(&roles, i, isinf(limit.lower) ? ROLE_AT_MOST : ROLE_AT_LEAST);
    }
    return roles;
}

static bool has_new_quotas(void *context, int d)
{
    const Allotment *a = context;
    for (int k = a->master.first[d]; k < a->master.first[d + 1]; k++)
        if (clean_difference(a->master.quotas[k], a->told[k]) != 0)
            return true;
    return !a->begun;
}

static Message tell_quotas(void *context, int d)
{
    Allotment *a = context;
    const Central *central = a->inquiry->central;
    Quotas news = {.first = !a->begun};
    if (news.first)
        news.roles = roles_of(central, &central->members[d]);
    for (int k = a->master.first[d]; k < a->master.first[d + 1]; k++) {
        if (clean_difference(a->master.quotas[k], a->told[k]) != 0) {
            a->told[k] = a->master.quotas[k];
            sparse_add(&news.quotas, k - a->master.first[d], a->told[k]);
        }
    }
    a->asked++;
    return (Message){MESSAGE_QUOTAS, .quotas = news};
}

static bool take_valuation(void *context, int d, Message *answer)
{
    Allotment *a = context;
    Valuation *valuation = &answer->valuation;
    a->answers[d] = (struct Answer){.value = valuation->value, .missed = valuation->missed != 0};
    a->failed |= valuation->failed != 0;
    for (int c = 0; c < valuation->cuts.count; c++)
        cuts_add(&a->master, d, valuation->cuts.items[c]);
    valuation->cuts.count = 0;
    return true;
}

static void add_up(void *context)
{
    Allotment *a = context;
    const Central *central = a->inquiry->central;
    a->cost = (Sum){0, 0};
    a->missed = false;
    for (int j = 0; j < central->program.column_count; j++)
        sum_add(&a->cost, central->program.columns[j].cost * a->master.own[j]);
    for (int d = 0; d < central->count; d++) {
        sum_add(&a->cost, a->answers[d].value);
        a->missed |= a->answers[d].missed;
    }
    bool is_best = !a->missed && !a->failed && a->cost.value < a->bounds.upper;
    if (is_best)
        a->bounds.upper = a->cost.value;
    if (is_best || isinf(a->bounds.upper))
        memcpy(a->centre, a->told, (size_t)a->count * sizeof *a->centre);
    double gap = (a->bounds.upper - a->bounds.lower) / larger(fabs(a->bounds.upper), 1);
    a->inquiry->estimate =
        (Estimate){.cost = a->cost.value, .gap = isfinite(gap) ? larger(gap, 0) : NAN};
    a->begun = true;
    a->is_best = is_best;
}

/* One round, at the master's quotas. */
static bool ask(Allotment *a)
{
    a->asked = 0;
    return inquiry_round(a->inquiry, ROUND_QUOTAS,
                         &(Poll){.context = a,
                                 .concerns = has_new_quotas,
                                 .question = tell_quotas,
                                 .answers = ONLY(MESSAGE_VALUATION),
                                 .take = take_valuation,
                                 .add_up = add_up});
}

/* Has each division propose its plan under its quotas. That is part of the quotas' round. Sets
 * *is_plan if they are one for the firm. */
static bool collect_plans(Allotment *a, bool *is_plan)
{
    if (!inquiry_collect_points(a->inquiry, WITHOUT_PRICES, a->chosen))
        return false;
    *is_plan = !a->missed && !a->failed && finish_adopt(a->inquiry, a->chosen, a->master.own);
    return true;
}

/* Halfway between the bounds. Without a lower one, a step as large as the cost itself is tried. */
static double choose_level(const Allotment *a)
{
    if (!a->begun)
        return INFINITY;
    double reached = isfinite(a->bounds.upper) ? a->bounds.upper : a->cost.value;
    if (isinf(a->bounds.lower))
        return reached - larger(a->cost.size, 1);
    return (a->bounds.lower + larger(reached, a->bounds.lower)) / 2;
}

/* Leaves the next quotas in the master. *at_bound says that they are its optimum. */
static LpStatus choose_quotas(Allotment *a, bool *at_bound)
{
    LpStatus status = cuts_minimise(&a->master);
    if (status != LP_OPTIMAL && status != LP_UNBOUNDED)
        return status;
    a->bounds.lower = status == LP_OPTIMAL ? a->master.cost.value : -INFINITY;
    double level = choose_level(a);
    *at_bound = status == LP_OPTIMAL &&
                (a->stalled || level - a->bounds.lower <= NEAR_GAP * a->master.cost.size);
    if (*at_bound)
        return status;
    LpStatus projected = cuts_project(&a->master, a->centre, level);
    *at_bound = projected != LP_OPTIMAL;
    return projected == LP_OPTIMAL || projected == LP_TIMEOUT ? projected : status;
}

/* No quotas meet both the limits and the cuts. The master's weights then refute the firm. */
static Outcome refute(Allotment *a)
{
    Inquiry *inquiry = a->inquiry;
    Master *master = inquiry->master;
    for (int i = 0; i < master->firm.row_count; i++)
        inquiry->query[i] = proof_price(master->firm.rows[i], a->master.v[i]);
    Outcome outcome = finish_by_refuting(inquiry);
    memset(inquiry->query, 0,
           (size_t)master->firm.row_count * sizeof *inquiry->query); /* weights are no prices */
    return outcome;
}

static Outcome finish(Allotment *a)
{
    Inquiry *inquiry = a->inquiry;
    const Program *firm = &inquiry->master->firm;
    for (int i = 0; isfinite(a->bounds.lower) && i < firm->row_count; i++)
        inquiry->query[i] = proof_price(firm->rows[i], a->master.v[i]);
    bool is_plan = false;
    if (!collect_plans(a, &is_plan))
        return OUTCOME_ENDED;
    return is_plan ? finish_by_proving(inquiry, WITH_LEVELLING) : OUTCOME_STALLED;
}

static Outcome take_step(Allotment *a)
{
    bool at_bound = false;
    LpStatus status = choose_quotas(a, &at_bound);
    if (status == LP_TIMEOUT && clock_now() >= a->inquiry->central->deadline)
        return inquiry_end_unsolved(a->inquiry, status);
    if (status != LP_OPTIMAL)
        return status == LP_INFEASIBLE ? refute(a) : OUTCOME_STALLED;
    int known = a->master.count;
    if (!ask(a))
        return OUTCOME_ENDED;
    bool closed = !a->missed && a->cost.value - a->bounds.lower <= TOL_CLOSED * a->cost.size;
    a->stalled = a->asked == 0 && a->master.count == known;
    if (a->failed || (at_bound && (closed || a->stalled)))
        return finish(a);
    /* Only a run that a limit may stop needs the plans on the way, which cost bytes. */
    const Central *central = a->inquiry->central;
    bool may_be_stopped = central->settings->max_rounds > 0 || isfinite(central->deadline),
         is_plan = false;
    return a->is_best && may_be_stopped && !collect_plans(a, &is_plan) ? OUTCOME_ENDED
                                                                       : OUTCOME_OPEN;
}

/* The first round is one of prices. It shows that each division has a plan, and the size of its
 * uses; and its best value at those prices is a first cut. */
static void start_from_proposals(Allotment *a)
{
    const Inquiry *inquiry = a->inquiry;
    for (int d = 0; d < inquiry->master->count; d++) {
        const Pool *pool = &inquiry->master->pools[d];
        const Member *member = &inquiry->central->members[d];
        Proposal cut = {false, pool_best(pool, 1, inquiry->query).value};
        for (int i = 0; i < member->row_count; i++) {
            a->centre[a->master.first[d] + i] =
                sparse_at(&pool->offers[pool->best].proposal.use, member->rows[i]);
            if (pool->rays == 0 && inquiry->query[member->rows[i]] != 0)
                sparse_add(&cut.use, i, inquiry->query[member->rows[i]]);
        }
        if (pool->rays == 0)
            cuts_add(&a->master, d, cut);
    }
}

static Outcome take_steps(Inquiry *inquiry)
{
    master_measure(inquiry->master);
    Allotment a = {inquiry, cuts_create(inquiry->central, inquiry->master->size),
                   .bounds = RANGE_FREE};
    a.count = a.master.first[inquiry->central->count];
    a.told = NEW(double, a.count);
    a.centre = NEW(double, a.count);
    a.answers = NEW(struct Answer, inquiry->central->count);
    a.chosen = NEW(int, inquiry->central->count);
    a.master.most_work = MOST_SECONDS * WORK_PER_SECOND;
    start_from_proposals(&a);
    Outcome outcome = OUTCOME_OPEN;
    while (outcome == OUTCOME_OPEN) {
        bool spent = inquiry->rounds >= MOST_ROUNDS || a.master.work >= a.master.most_work;
        a.failed |= spent || !(a.cost.size < HUGE_NUMBER);
        outcome = a.failed && a.begun ? finish(&a) : take_step(&a);
    }
    inquiry_add_work(inquiry, a.master.work);
    cuts_free(&a.master);
    free(a.chosen);
    free(a.told);
    free(a.centre);
    free(a.answers);
    return outcome;
}

Outcome hand_out_quotas(Inquiry *inquiry)
{
    inquiry_note_mechanism(inquiry, DISCOVERY_QUOTAS);
    Outcome outcome = inquiry_ask(inquiry) ? take_steps(inquiry) : OUTCOME_ENDED;
    if (outcome != OUTCOME_STALLED)
        return outcome;
    char *text =
        string_format("the quotas had not closed after %d rounds, so prices ended the discovery",
                      inquiry->rounds);
    note_fallback(inquiry->central, text);
    free(text);
    return choose_mechanism(inquiry);
}
