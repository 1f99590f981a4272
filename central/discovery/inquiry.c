#include "central/discovery/inquiry.h"

#include "common/base/clock.h"
#include "common/base/memory.h"
#include "common/model/scale.h"

/* How coarsely prices are rounded, beside their distance from the origin. Without
 * rounding, the core models send 60% more bytes. */
#define GRID (1.0 / 32)

/* What a division was last asked. */
typedef struct Question {
    double cost_factor;
    bool complete;      /* it has said all that it has to say about those prices */
    double doubt;       /* by how much it might beat its proposals at those prices */
    double hidden_size; /* of the terms behind the value of a sum */
} Question;

Inquiry inquiry_open(Central *central, Master *master, Stage stage, double *query)
{
    return (Inquiry){.central = central,
                     .master = master,
                     .stage = stage,
                     .query = query,
                     .feasible = stage == STAGE_TIES,
                     .estimate = NO_ESTIMATE,
                     .questions = NEW(Question, central->count)};
}

void inquiry_note_mechanism(Inquiry *inquiry, DiscoveryKind kind)
{
    Result *result = &inquiry->central->result;
    inquiry->mechanism = kind;
    if (inquiry->stage == STAGE_FIRST)
        result->search.discovery = kind;
    else
        result->search.tie_discovery = kind;
}

void inquiry_close(Inquiry *inquiry)
{
    if (inquiry->stage == STAGE_FIRST)
        inquiry->central->first_work = inquiry->work;
    free(inquiry->questions);
}

void inquiry_add_work(Inquiry *inquiry, double work)
{
    inquiry->work += work;
    inquiry->central->work += work;
}

/* Once there is a plan, the budget for finding one no longer matters. Ties may then cost what the
 * prices did and two seconds more; after that they get goals. */
static double work_left(const Inquiry *inquiry)
{
    const Central *central = inquiry->central;
    if (inquiry->stage == STAGE_TIES)
        return central->first_work + 2 * WORK_PER_SECOND - inquiry->work;
    bool is_kept = central->budget.of_cut && inquiry->is_near;
    return central->budget.work > 0 && !is_kept ? central->budget.work - central->work : INFINITY;
}

/* Newton's work is known before it starts, so no budget stops his steps or their crossover. */
static bool begin_round(Inquiry *inquiry)
{
    Central *central = inquiry->central;
    Master *master = inquiry->master;
    int rounds = central->result.search.round_count, most = central->settings->max_rounds;
    inquiry_add_work(inquiry, master->work);
    master->work = 0;
    master->most_work = work_left(inquiry);
    bool spent =
        master->most_work < 0 || (central->budget.rounds > 0 && rounds >= central->budget.rounds);
    if (spent && !discovery_has((int)inquiry->mechanism, HAS_KNOWN_WORK))
        return conclude_stopped(central);
    if (most > 0 && rounds >= most)
        return conclude(central, STATUS_LIMIT, "the limit of %d round%s was reached", most,
                        plural(most));
    return clock_now() < master->deadline || conclude_out_of_time(central);
}

/* One round of prices. */
typedef struct {
    Inquiry *inquiry;
    Labels infeasible; /* the divisions that have no plan */
    bool lacks_rays;   /* some pay, and the terms had no place for any */
} Pricing;

static bool needs_asking(void *context, int d)
{
    const Inquiry *inquiry = ((Pricing *)context)->inquiry;
    const Member *member = &inquiry->central->members[d];
    for (int i = 0; i < member->row_count; i++)
        if (member->heard[inquiry->stage][i] != inquiry->query[member->rows[i]])
            return true;
    const Question *last = &inquiry->questions[pool_of(inquiry->central, d)];
    return !last->complete || last->cost_factor != inquiry->master->cost_factor;
}

static void take_proposals(Inquiry *inquiry, int d, const Proposals *proposals)
{
    Pool *pool = &inquiry->master->pools[d];
    pool->best = -1;
    for (int k = 0; k < proposals->count; k++) {
        Proposal proposal = member_shares(&inquiry->central->members[d], &proposals->items[k]);
        master_add(inquiry->master, d, proposal);
        inquiry->questions[d].complete &= !proposal.ray;
        inquiry->news++;
    }
    if (pool->best < 0)
        pool->best = pool_find_best(pool, inquiry->master->cost_factor, inquiry->query);
}

int inquiry_take_one(Inquiry *inquiry, int d, const Proposals *proposals, bool ray)
{
    int number = inquiry->master->pools[d].count;
    take_proposals(inquiry, d, proposals);
    inquiry->questions[d].complete = false;
    return proposals->count == 1 && proposals->items[0].ray == ray ? number : -1;
}

Sparse inquiry_news_for(Inquiry *inquiry, int d)
{
    inquiry->questions[d].complete = false;
    return member_news(&inquiry->central->members[d], inquiry->stage, inquiry->query);
}

static bool end_round(Inquiry *inquiry, RoundKind kind)
{
    Central *central = inquiry->central;
    Result *result = &central->result;
    Round round = {.kind = kind,
                   .tie_break = inquiry->stage == STAGE_TIES,
                   .bounds = result->bounds,
                   .estimate = kind == ROUND_PRICES ? NO_ESTIMATE : inquiry->estimate,
                   .bytes = central->post->central_bytes,
                   .priced = inquiry->stage == STAGE_FIRST && inquiry->master->cost_factor != 0};
    for (int i = 0; i < TRACKED_PRICES && i < central->program.row_count; i++)
        round.prices[i] = inquiry->query[i];
    inquiry->rounds++;
    APPEND(result->search.rounds, result->search.round_count, round);
    Progress progress = central->progress;
    if (!progress.after_round || progress.after_round(progress.context, result))
        return true;
    central->interrupted = true;
    return conclude(central, STATUS_LIMIT, "the caller stopped the run");
}

bool inquiry_round(Inquiry *inquiry, RoundKind kind, const Poll *poll)
{
    if (!poll_concerns_anyone(inquiry->central, poll))
        return poll_divisions(inquiry->central, poll);
    return begin_round(inquiry) && poll_divisions(inquiry->central, poll) &&
           end_round(inquiry, kind);
}

double bound_proven(Bound bound)
{
    return bound.sum.value - TOL_NOISE * bound.sum.size - bound.doubt;
}

static void find_bound(Inquiry *inquiry)
{
    const Master *master = inquiry->master;
    Bound bound = {master_bound(master, inquiry->query, TOL_LEVEL_RAY), 0};
    for (int d = 0; d < master->count; d++) {
        bound.doubt += inquiry->questions[d].doubt;
        bound.sum.size = larger(bound.sum.size, inquiry->questions[d].hidden_size);
    }
    inquiry->bound = bound;
    Range *bounds = &inquiry->central->result.bounds;
    if (master->cost_factor != 0 && inquiry->stage == STAGE_FIRST && bound.doubt < UNPROVED)
        bounds->lower = larger(bounds->lower, bound_proven(bound));
}

/* Rounding must not make a known ray pay, or the round would give no bound. */
bool inquiry_aim(Inquiry *inquiry, const double *wanted, const double *origin)
{
    const Master *master = inquiry->master;
    double *query = inquiry->query;

    for (int i = 0; origin && i < master->firm.row_count; i++) {
        double step = wanted[i] - query[i],
               reach = larger(fabs(wanted[i] - origin[i]), GRID * fabs(step));
        if (step == 0)
            continue;
        double grid = scale_power_of_two(GRID * reach);
        query[i] = wanted[i] == 0
                       ? 0
                       : proof_price(master->firm.rows[i], query[i] + grid * rint(step / grid));
    }
    if (origin && (isfinite(master_bound(master, query, TOL_LEVEL_RAY).value) ||
                   isinf(master_bound(master, wanted, TOL_LEVEL_RAY).value)))
        return true;
    memcpy(query, wanted, (size_t)master->firm.row_count * sizeof *query);
    return false;
}

static Message ask_prices(void *context, int d)
{
    Inquiry *inquiry = ((Pricing *)context)->inquiry;
    double cost_factor = inquiry->master->cost_factor;
    inquiry->questions[pool_of(inquiry->central, d)] =
        (Question){.cost_factor = cost_factor, .complete = true};
    Query query = member_query(&inquiry->central->members[d], inquiry->stage, inquiry->query);
    query.costless = cost_factor == 0;
    query.rays = inquiry->ray_places;
    return (Message){MESSAGE_PRICES, .prices = query};
}

static bool take_answer(void *context, int d, Message *answer)
{
    Pricing *pricing = context;
    Inquiry *inquiry = pricing->inquiry;
    if (answer->type == MESSAGE_PROPOSALS) {
        inquiry->questions[d].doubt = answer->proposals.doubt;
        inquiry_add_work(inquiry, fabs(answer->proposals.work));
        Pool *pool = &inquiry->master->pools[d];
        int known = pool->count;
        take_proposals(inquiry, d, &answer->proposals.proposals);
        for (int k = known; k < pool->count; k++)
            pool->offers[k].miss = pool->offers[k].proposal.ray ? 0 : fabs(answer->proposals.miss);
    }
    if (is_sealed(inquiry->central) || inquiry->master->pools[d].key < 0)
        labels_add(&pricing->infeasible, d, 1);
    return true;
}

static bool is_news(const Inquiry *inquiry, const Pool *pool, const Proposal *column)
{
    double cost_factor = inquiry->master->cost_factor;
    Sum value = proposal_value(column, cost_factor, inquiry->query);
    if (!column->ray)
        return pool->key < 0 || value_beats(value, pool_best(pool, cost_factor, inquiry->query));
    for (int k = pool->count - 1; k >= 0; k--)
        if (proposal_is_same(&pool->offers[k].proposal, column))
            return false;
    return slope_pays(value);
}

/* A division cannot tell whether the sum is news, so the central unit does. It keeps every column
 * all the same, since the divisions know them by their numbers. */
static void take_sum(void *context, Figures *sum)
{
    Pricing *pricing = context;
    Inquiry *inquiry = pricing->inquiry;
    Pool *pool = inquiry->master->pools;
    Question *question = inquiry->questions;
    for (int k = 0; k < sum->columns.count; k++) {
        const Proposal *column = &sum->columns.items[k];
        bool news = is_news(inquiry, pool, column);
        master_add(inquiry->master, 0, proposal_copy(column));
        Offer *offer = &pool->offers[pool->count - 1];
        offer->active = news;
        offer->miss = column->ray ? 0 : sum->miss;
        offer->cost_size = column->ray ? 0 : sum->cost_size;
        question->complete &= !(news && column->ray);
        inquiry->news += news;
    }
    question->doubt = sum->doubt;
    question->hidden_size = sum->value_size;
    inquiry_add_work(inquiry, sum->work);
    /* No division has more rays than this. */
    double most = 1.0 + sum->tallies[TALLY_RAYS] - sum->tallies[TALLY_HAS_RAYS];
    bool has_rays = sum->tallies[TALLY_HAS_RAYS] > 0;
    pricing->lacks_rays = has_rays && inquiry->ray_places == 0;
    question->complete &= !pricing->lacks_rays;
    if (has_rays || inquiry->ray_places > 0)
        inquiry->ray_places = (int)range_clamp((Range){1, MOST_RAYS}, most);
}

static void add_up_answers(void *context)
{
    Pricing *pricing = context;
    if (pricing->infeasible.count == 0)
        find_bound(pricing->inquiry);
}

static bool ask_once(Pricing *pricing)
{
    int columns = 1 + pricing->inquiry->ray_places;
    return inquiry_round(pricing->inquiry, ROUND_PRICES,
                         &(Poll){.context = pricing,
                                 .concerns = needs_asking,
                                 .question = ask_prices,
                                 .answers = ONLY(MESSAGE_PROPOSALS) | ONLY(MESSAGE_GIVE_UP),
                                 .take = take_answer,
                                 .add_up = add_up_answers,
                                 .take_sum = take_sum,
                                 .columns = columns,
                                 .with_use = columns});
}

bool inquiry_ask(Inquiry *inquiry)
{
    Pricing pricing = {.inquiry = inquiry};
    inquiry->news = 0;
    bool ok = ask_once(&pricing);
    if (ok && pricing.lacks_rays)
        ok = ask_once(&pricing);
    if (pricing.infeasible.count > 0)
        return conclude_infeasible_divisions(inquiry->central, pricing.infeasible);
    return ok;
}

typedef struct {
    Pricing pricing;
    int *chosen;
    bool with_prices;
} Collection;

static Message ask_for_point(void *context, int d)
{
    Collection *collection = context;
    Message question = {MESSAGE_PROPOSE};
    if (collection->with_prices)
        question.propose.prices = inquiry_news_for(collection->pricing.inquiry, d);
    return question;
}

static bool take_point(void *context, int d, Message *answer)
{
    Collection *collection = context;
    if (answer->type == MESSAGE_GIVE_UP)
        labels_add(&collection->pricing.infeasible, d, 1);
    else
        collection->chosen[d] = inquiry_take_one(collection->pricing.inquiry, d,
                                                 &answer->proposals.proposals, AS_POINT);
    return true;
}

static void take_summed_points(void *context, Figures *sum)
{
    Collection *collection = context;
    collection->chosen[0] = collection->pricing.inquiry->master->pools->count;
    take_sum(&collection->pricing, sum);
}

bool inquiry_collect_points(Inquiry *inquiry, bool with_prices, int *chosen)
{
    Collection collection = {
        .pricing.inquiry = inquiry, .chosen = chosen, .with_prices = with_prices};
    bool ok = poll_divisions(inquiry->central,
                             &(Poll){.context = &collection,
                                     .question = ask_for_point,
                                     .answers = ONLY(MESSAGE_PROPOSALS) | ONLY(MESSAGE_GIVE_UP),
                                     .take = take_point,
                                     .take_sum = take_summed_points,
                                     .columns = 1,
                                     .with_use = 1});
    if (collection.pricing.infeasible.count > 0)
        return conclude_infeasible_divisions(inquiry->central, collection.pricing.infeasible);
    return ok;
}

void inquiry_widen(Inquiry *inquiry, double factor)
{
    inquiry->radius *= factor;
    for (int d = 0; d < inquiry->central->count; d++) {
        int pool = pool_of(inquiry->central, d);
        Sparse weights = pool_weights(&inquiry->master->pools[pool]);
        tell(inquiry->central, d,
             (Message){MESSAGE_CONFINE, .confine = {weights, inquiry->radius, true}});
        inquiry->questions[pool].complete = false;
    }
}

void inquiry_forget_answers(Inquiry *inquiry)
{
    for (int d = 0; d < inquiry->central->count; d++)
        inquiry->questions[d].complete = false;
}
