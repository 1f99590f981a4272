#include "central/discovery/crossover/crossover.h"

#include "central/discovery/crossover/edge_master.h"
#include "central/discovery/finish.h"
#include "common/base/memory.h"
#include "common/newton/tuning.h"
#include "common/simplex/engine.h"

typedef struct {
    Inquiry *inquiry;
    EdgeMaster master;
    bool from_mix;

    Finding finding;
    int news;     /* edges and limits, in the last round */
    int *chosen;  /* [divisions] the plan or the ray of that round in each pool, or -1 */
    bool is_plan; /* for the whole firm */
    int *rays;    /* [divisions] likewise, of a ray that broke no limit; or NULL */
    double *own_ray;
} Crossover;

static Message ask_for_basis(void *context, int d)
{
    const Crossover *crossover = context;
    Cross cross = {0};
    const Pool *pool = &crossover->inquiry->master->pools[d];
    if (crossover->from_mix)
        cross.weights = pool_weights(pool);
    if (crossover->from_mix &&
        cross.weights.count == 0) /* rounding has kept its plan off the face */
        sparse_add(&cross.weights, pool->key, 1);
    return (Message){MESSAGE_CROSS, .cross = cross};
}

static Message tell_levels(void *context, int d)
{
    const Crossover *crossover = context;
    const Section *section = &crossover->master.sections[d];
    Levels levels = {.finding = (int)crossover->finding};
    for (int e = 0; crossover->finding != FINDING_NO_PLAN && e < section->edge_count; e++)
        if (section->edges[e].level != 0)
            sparse_add(&levels.levels, e, section->edges[e].level);
    if (crossover->finding == FINDING_OPTIMUM || crossover->finding == FINDING_NO_PLAN) {
        levels.prices = inquiry_news_for(crossover->inquiry, d);
        for (int l = 0; l < section->limit_count; l++)
            if (section->limits[l].price != 0)
                sparse_add(&levels.limit_prices, l, section->limits[l].price);
    }
    return (Message){MESSAGE_LEVELS, .levels = levels};
}

static void number_by_shared_row(const Member *member, Proposals *proposals)
{
    for (int k = 0; k < proposals->count; k++) {
        Proposal shared = member_shares(member, &proposals->items[k]);
        proposal_free(&proposals->items[k]);
        proposals->items[k] = shared;
    }
}

static bool take_edges(void *context, int d, Message *answer)
{
    Crossover *crossover = context;
    Central *central = crossover->inquiry->central;
    const Section *section = &crossover->master.sections[d];
    Edges *news = &answer->edges;
    number_by_shared_row(&central->members[d], &news->rest);
    number_by_shared_row(&central->members[d], &news->edges);
    int known = section->edge_count + section->limit_count;
    if (!edge_master_add(&crossover->master, d, news))
        return conclude_unsound(central, d, MESSAGE_EDGES);
    crossover->news += section->edge_count + section->limit_count - known;
    crossover->chosen[d] =
        inquiry_take_one(crossover->inquiry, d, &news->plan, crossover->finding == FINDING_RAY);
    return true;
}

static void note_plan(void *context)
{
    Crossover *crossover = context;
    crossover->is_plan =
        (crossover->finding == FINDING_OPTIMUM || crossover->finding == FINDING_PLAN) &&
        finish_adopt(crossover->inquiry, crossover->chosen, crossover->master.own);
}

static bool ask(Crossover *crossover, Message (*question)(void *context, int d))
{
    crossover->news = 0;
    return inquiry_round(crossover->inquiry, ROUND_CROSSOVER,
                         &(Poll){.context = crossover,
                                 .question = question,
                                 .answers = ONLY(MESSAGE_EDGES),
                                 .take = take_edges,
                                 .add_up = note_plan});
}

/* A ray proves the firm unbounded only beside a plan. So the search for one goes on, without costs.
 */
static Outcome keep_ray(Crossover *crossover)
{
    EdgeMaster *master = &crossover->master;
    crossover->rays = COPY(crossover->chosen, master->count);
    crossover->own_ray = COPY(master->own, master->firm->column_count);
    master->cost_factor = 0;
    return OUTCOME_OPEN;
}

/* No division has anything to add, so what holds for the master holds for the firm. */
static Outcome conclude_from_master(Crossover *crossover)
{
    Inquiry *inquiry = crossover->inquiry;
    EdgeMaster *master = &crossover->master;
    if (isfinite(master->box) &&
        (crossover->finding == FINDING_NO_PLAN || edge_master_leans_on_box(master))) {
        master->box = INFINITY;
        return OUTCOME_OPEN;
    }
    if (crossover->finding == FINDING_NO_PLAN)
        return finish_by_refuting(inquiry);
    if (crossover->finding == FINDING_RAY)
        return keep_ray(crossover);
    if (!crossover->is_plan)
        return OUTCOME_STALLED;
    if (crossover->finding == FINDING_PLAN)
        return finish_with_rays(inquiry, crossover->rays, crossover->own_ray);
    return finish_by_proving(inquiry, WITH_LEVELLING);
}

static Outcome take_round(Crossover *crossover)
{
    Inquiry *inquiry = crossover->inquiry;
    EdgeMaster *master = &crossover->master;
    long long before = engine_pivots();
    LpStatus status = edge_master_solve(master);
    inquiry->central->result.search.crossover_pivots += engine_pivots() - before;
    inquiry_add_work(inquiry, master->work);
    if (status == LP_TIMEOUT)
        return inquiry_end_unsolved(inquiry, status);
    if (status == LP_FAILED)
        return OUTCOME_STALLED;
    if (status == LP_OPTIMAL)
        crossover->finding = master->cost_factor != 0 ? FINDING_OPTIMUM : FINDING_PLAN;
    else
        crossover->finding = status == LP_UNBOUNDED ? FINDING_RAY : FINDING_NO_PLAN;
    if (crossover->finding == FINDING_OPTIMUM || crossover->finding == FINDING_NO_PLAN)
        memcpy(inquiry->query, master->v, (size_t)master->firm->row_count * sizeof *master->v);
    inquiry->estimate =
        (Estimate){.cost = crossover->finding == FINDING_OPTIMUM ? master->cost : NAN, .gap = NAN};
    if (!ask(crossover, tell_levels))
        return OUTCOME_ENDED;
    if (crossover->is_plan && crossover->finding == FINDING_OPTIMUM)
        inquiry_judge(inquiry, inquiry->master->cost.value, NULL);
    return crossover->news > 0 ? OUTCOME_OPEN : conclude_from_master(crossover);
}

/* The central unit's own, from its activities own[] and the shared rows' use[]. */
static Guess *guess_from_plan(const Program *firm, const double *own, const Total *use)
{
    Guess *guesses = NEW(Guess, firm->column_count + firm->row_count);
    for (int j = 0; j < firm->column_count; j++)
        guesses[j] = guess_from_value(firm->columns[j].range, own[j], 0);
    for (int i = 0; i < firm->row_count; i++)
        guesses[firm->column_count + i] =
            guess_from_value(firm->rows[i], total_clean(use[i]), use[i].size);
    return guesses;
}

static Guess *guess_from_levels(const EdgeMaster *master)
{
    Total *use = edge_master_use(master);
    Guess *guesses = guess_from_plan(master->firm, master->own, use);
    for (int i = 0; i < master->firm->row_count; i++)
        guesses[master->firm->column_count + i].rate = master->v[i];
    free(use);
    return guesses;
}

/* Each round adds an edge or a limit, of which there are only so many. So it ends. The caller frees
 * the master. */
static Outcome take_rounds(Crossover *crossover, Guess *guesses)
{
    Inquiry *inquiry = crossover->inquiry;
    Central *central = inquiry->central;
    crossover->master = edge_master_create(&inquiry->master->firm, central->count, guesses,
                                           inquiry->master->deadline);
    if (inquiry->stage == STAGE_TIES)
        crossover->master.margin = TIE_MARGIN;
    crossover->chosen = NEW(int, central->count + 1);

    Outcome outcome = ask(crossover, ask_for_basis) ? OUTCOME_OPEN : OUTCOME_ENDED;
    edge_master_set_box(&crossover->master);
    while (outcome == OUTCOME_OPEN)
        outcome = take_round(crossover);
    free(crossover->chosen);
    free(crossover->rays);
    free(crossover->own_ray);
    return outcome;
}

/* Long edges lose digits. So if the optimum cannot be proved, all come to rest there and choose new
 * bases, which is iterative refinement. */
static Outcome cross_over(Crossover *crossover, Guess *guesses)
{
    Outcome outcome = take_rounds(crossover, guesses);
    if (outcome == OUTCOME_STALLED && crossover->finding == FINDING_OPTIMUM) {
        Crossover again = {.inquiry = crossover->inquiry};
        outcome = take_rounds(&again, guess_from_levels(&crossover->master));
        edge_master_free(&again.master);
    }
    edge_master_free(&crossover->master);
    return outcome;
}

Outcome cross_over_from_steps(Inquiry *inquiry, Guess *guesses)
{
    return cross_over(&(Crossover){.inquiry = inquiry}, guesses);
}

Outcome cross_over_from_mix(Inquiry *inquiry)
{
    for (int d = 0; d < inquiry->master->count; d++)
        if (inquiry->master->pools[d].key < 0)
            return OUTCOME_STALLED;
    Total *use = master_whole_use(inquiry->master);
    Guess *guesses = guess_from_plan(&inquiry->master->firm, inquiry->master->own, use);
    free(use);
    return cross_over(&(Crossover){.inquiry = inquiry, .from_mix = true}, guesses);
}
