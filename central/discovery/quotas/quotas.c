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

/* Within this relative gap the master's own optimum is asked for, which ends the search exactly. */
#define NEAR_GAP 1e-3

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

/* Returns whether the division had anything new to hear. */
static bool send_quotas(Allotment *a, int d)
{
    Central *central = a->inquiry->central;
    Quotas news = {.first = !a->begun};
    if (news.first)
        news.roles = roles_of(central, &central->members[d]);
    for (int k = a->master.first[d]; k < a->master.first[d + 1]; k++) {
        if (clean_difference(a->master.quotas[k], a->told[k]) != 0) {
            a->told[k] = a->master.quotas[k];
            sparse_add(&news.quotas, k - a->master.first[d], a->told[k]);
        }
    }
    bool is_new = news.first || news.quotas.count > 0;
    if (is_new)
        tell(central, d, (Message){MESSAGE_QUOTAS, .quotas = news});
    return is_new;
}

static bool hear_valuation(Allotment *a, int d)
{
    Message message = {0};
    if (!hear(a->inquiry->central, d, ONLY(MESSAGE_VALUATION), &message))
        return false;
    Valuation *valuation = &message.valuation;
    a->answers[d] = (struct Answer){valuation->value, valuation->missed != 0};
    a->failed |= valuation->failed != 0;
    for (int c = 0; c < valuation->cuts.count; c++)
        cuts_add(&a->master, d, valuation->cuts.items[c]);
    valuation->cuts.count = 0;
    message_free(&message);
    return true;
}

static void add_up(Allotment *a)
{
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
}

/* One round, at the master's quotas. *asked counts the divisions for which they were new. */
static bool ask(Allotment *a, int *asked)
{
    Central *central = a->inquiry->central;
    if (!inquiry_begin_round(a->inquiry))
        return false;
    int *waiting = NULL;
    for (int d = 0; d < central->count; d++)
        if (send_quotas(a, d))
            APPEND(waiting, *asked, d);
    a->begun = true;
    bool heard = true;
    for (int k = 0; heard && k < *asked; k++)
        heard = hear_valuation(a, waiting[k]);
    free(waiting);
    add_up(a);
    double gap = (a->bounds.upper - a->bounds.lower) / larger(fabs(a->bounds.upper), 1);
    return heard && inquiry_end_round(a->inquiry, isfinite(gap) ? larger(gap, 0) : NAN);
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
    if (isfinite(a->bounds.lower))
        memcpy(inquiry->query, a->master.v,
               (size_t)inquiry->master->firm.row_count * sizeof *inquiry->query);
    return finish_with_points(inquiry, a->missed || a->failed ? NULL : a->master.own);
}

static Outcome take_step(Allotment *a)
{
    bool at_bound = false;
    LpStatus status = choose_quotas(a, &at_bound);
    if (status == LP_TIMEOUT && clock_now() >= a->inquiry->central->deadline)
        return inquiry_end_unsolved(a->inquiry, status);
    if (status != LP_OPTIMAL)
        return status == LP_INFEASIBLE ? refute(a) : OUTCOME_UNPROVED;
    int asked = 0, known = a->master.count;
    if (!ask(a, &asked))
        return OUTCOME_ENDED;
    bool closed = !a->missed && a->cost.value - a->bounds.lower <= TOL_CLOSED * a->cost.size;
    a->stalled = asked == 0 && a->master.count == known;
    if (a->failed || (at_bound && (closed || a->stalled)))
        return finish(a);
    return OUTCOME_OPEN;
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
    free(a.told);
    free(a.centre);
    free(a.answers);
    return outcome;
}

Outcome hand_out_quotas(Inquiry *inquiry)
{
    inquiry_note_mechanism(inquiry, DISCOVERY_QUOTAS);
    Outcome outcome = inquiry_ask(inquiry) ? take_steps(inquiry) : OUTCOME_ENDED;
    if (outcome != OUTCOME_UNPROVED)
        return outcome;
    char *text =
        string_format("the quotas had not closed after %d rounds, so prices ended the discovery",
                      inquiry->rounds);
    note_fallback(inquiry->central, text);
    free(text);
    return choose_mechanism(inquiry);
}
