/* The blind central unit makes its plan of the divisions' proposals. */
#include "central/discovery/discovery.h"
#include "central/discovery/explore.h"
#include "central/incumbent.h"
#include "central/planner.h"
#include "common/base/clock.h"
#include "common/base/memory.h"

typedef struct {
    Central *central;
    Master *master; /* of the latest stage */
    int refinements;
} Blind;

/* Each attempt after the first mends what the one before could not prove. The box is in natural
 * units, and a narrow one keeps more digits. The last has none, for a firm that is unbounded after
 * all. It takes Newton's steps, or under seal ADMM, which do not mix plans. */
static const Terms attempts[] = {
    {.discovery = DISCOVERY_AUTO},
    {.discovery = DISCOVERY_DANTZIG_WOLFE, .radius = 512},
    {.discovery = DISCOVERY_DANTZIG_WOLFE, .radius = 1.0 / 1024},
    {.discovery = DISCOVERY_NEWTON},
};

static void *create(Central *central)
{
    Blind *blind = NEW(Blind, 1);
    *blind = (Blind){central, master_create(program_copy(&central->program), pool_count(central),
                                            central->deadline)};
    return blind;
}

static void destroy(void *self)
{
    master_free(((Blind *)self)->master);
    free(self);
}

/* `sums` is scratch by shared row, and is left zero. */
static void read_share(const Pool *pool, Total *sums, Share *share)
{
    share->weights = pool_weights(pool);
    FOR_ENTRIES (weight, share->weights)
        FOR_ENTRIES (e, pool->offers[weight->index].proposal.use)
            total_add(&sums[e->index], weight->value, e->value);
    FOR_ENTRIES (weight, share->weights) {
        FOR_ENTRIES (e, pool->offers[weight->index].proposal.use) {
            if (total_clean(sums[e->index]) != 0)
                sparse_add(&share->use, e->index, total_clean(sums[e->index]));
            sums[e->index] = (Total){0, 0};
        }
    }
    sparse_sort(&share->use);
}

/* The largest loss of a planned proposal, which is rounding. */
static double planned_loss(const Pool *pool, const double *v)
{
    double best = pool_best(pool, 1, v).value, loss = 0;
    for (int k = 0; k < pool->count; k++) {
        const Proposal *proposal = &pool->offers[k].proposal;
        if (pool->offers[k].weight > 0)
            loss = larger(loss, proposal_value(proposal, 1, v).value - (proposal->ray ? 0 : best));
    }
    return loss;
}

static bool run_stage(Blind *blind, Stage stage, Plan *plan)
{
    Central *central = blind->central;
    const Master *master = blind->master;
    Terms terms = attempts[blind->refinements];
    if (blind->refinements == 0)
        terms.discovery = central->settings->discovery;
    else if (is_sealed(central) && discovery_against_seal((int)terms.discovery))
        terms.discovery = DISCOVERY_ADMM;
    if (blind->refinements == 0 && stage == STAGE_FIRST && central->result.search.round_count == 0)
        terms.rule = central->settings->rule;
    terms.stage = stage;
    if (stage == STAGE_TIES)
        terms.radius = 0;
    if (!discover(central, blind->master, terms, plan))
        return false;
    memcpy(plan->own, master->own, (size_t)master->firm.column_count * sizeof(double));
    memcpy(plan->unit, master->size, (size_t)master->firm.row_count * sizeof(double));
    Total *sums = NEW(Total, master->firm.row_count);
    for (int p = 0; p < master->count; p++) {
        const Pool *pool = &master->pools[p];
        read_share(pool, sums, plan_share_of_pool(central, plan, p));
        plan->allowance = larger(plan->allowance, 2 * planned_loss(pool, plan->v));
        for (int k = 0; k < pool->count; k++)
            plan->cost_size = larger(plan->cost_size, fabs(pool->offers[k].proposal.cost));
    }
    free(sums);
    return true;
}

/* A division must keep the plans behind its proposals if a later message names them by number. */
static void count_remembered(const Blind *blind)
{
    for (int d = 0; d < blind->central->count; d++)
        blind->central->result.divisions[d].remembered =
            blind->master->pools[pool_of(blind->central, d)].count;
}

static bool solve(void *self, Plan *plan)
{
    Blind *blind = self;
    bool ok = run_stage(blind, STAGE_FIRST, plan);
    if (blind->central->settings->method == METHOD_DANTZIG_WOLFE)
        count_remembered(blind);
    return ok;
}

static void add_move(Span *moves, const Member *member, const Plan *plan, const Proposal *to,
                     const Proposal *from)
{
    double *step = NEW(double, member->row_count);
    for (int i = 0; i < member->row_count; i++) {
        int row = member->rows[i];
        double start = to->ray ? 0 : sparse_at(&from->use, row);
        step[i] = clean_difference(sparse_at(&to->use, row), start) / plan->unit[row];
    }
    span_add(moves, step, to->ray ? 0 : TOL_BINDING);
    free(step);
}

/* L_j is spanned by the differences among j's proposals of zero reduced cost, and by such rays. */
static bool find_moves(void *self, Plan *plan, bool with_ties)
{
    const Blind *blind = self;
    if (plan->of_points || is_sealed(blind->central))
        return explore_moves(blind->central, plan);
    for (int d = 0; d < plan->count; d++) {
        const Pool *pool = &blind->master->pools[d];
        const Member *member = &blind->central->members[d];
        Span *moves = &plan->shares[d].moves;
        span_free(moves);
        moves->length = member->row_count;
        Sum best = pool_best(pool, 1, plan->v);
        for (int k = 0; k < pool->count && moves->rank < moves->length; k++) {
            const Proposal *proposal = &pool->offers[k].proposal;
            bool tied =
                pool->offers[k].weight > 0 ||
                (with_ties && proposal_ties(proposal->ray, proposal_value(proposal, 1, plan->v),
                                            best, plan->allowance));
            if (tied && k != pool->key)
                add_move(moves, member, plan, proposal, &pool->offers[pool->key].proposal);
        }
    }
    return true;
}

/* The firm on its optimal face: a row with a price keeps its use, and so does an activity with a
 * loss. The other activities cost nothing, since the central unit's own ties do no harm. */
static Program confine_firm(const Central *central, const Plan *plan)
{
    Program firm = program_copy(&central->program);
    Total *total = plan_total_use(central, plan);
    for (int i = 0; i < firm.row_count; i++) {
        double use = total_clean(total[i]);
        /* A point lies a little off the face. Rows held there would contradict each other. */
        if (plan->of_points)
            use = plan->v[i] != 0 ? range_nearer_end(firm.rows[i], use)
                                  : range_clamp(firm.rows[i], use);
        firm.rows[i] =
            plan->v[i] != 0 ? (Range){use, use} : range_join(firm.rows[i], (Range){use, use});
    }
    for (int j = 0; j < firm.column_count; j++) {
        Sum loss = activity_value(&firm, j, 1, plan->v);
        if (fabs(loss.value) > TOL_TIE * loss.size)
            firm.columns[j].range = (Range){plan->own[j], plan->own[j]};
        firm.columns[j].cost = 0;
    }
    free(total);
    return firm;
}

typedef struct {
    Blind *blind;
    const Plan *first;
    Master *second;
} TieBreaking;

static Message ask_for_ties(void *context, int d)
{
    const TieBreaking *ties = context;
    Sparse prices = member_news(&ties->blind->central->members[d], STAGE_FIRST, ties->first->v);
    return (Message){MESSAGE_TIE_BREAK,
                     .tie_break = {.prices = prices,
                                   .allowance = ties->first->allowance,
                                   .weights = sparse_copy(&ties->first->summed.weights)}};
}

static void add_tied(Master *second, int pool, const Offer *known, double second_cost)
{
    Proposal tied = proposal_copy(&known->proposal);
    tied.cost = second_cost;
    master_add(second, pool, tied);
    second->pools[pool].offers[second->pools[pool].count - 1].weight = known->weight;
}

/* The second master starts with the tied proposals, at the second costs that the division gives,
 * and in the mix of the first plan. */
static bool carry_over(void *context, int d, Message *answer)
{
    const TieBreaking *ties = context;
    const Pool *pool = &ties->blind->master->pools[d];
    if (!sparse_fits(&answer->tied.second_costs, pool->count))
        return conclude_unsound(ties->blind->central, d, MESSAGE_TIED);
    FOR_ENTRIES (e, answer->tied.second_costs)
        add_tied(ties->second, d, &pool->offers[e->index], e->value);
    return true;
}

/* Under seal it starts with the columns of the first plan, which are known to tie for everybody. */
static void carry_over_sum(void *context, Figures *sum)
{
    const TieBreaking *ties = context;
    const Sparse *weights = &ties->first->summed.weights;
    for (int k = 0; k < weights->count; k++)
        add_tied(ties->second, 0, &ties->blind->master->pools->offers[weights->entries[k].index],
                 sum->columns.items[k].cost);
}

static bool break_ties(void *self, const Plan *first, Plan *second)
{
    Blind *blind = self;
    Central *central = blind->central;
    count_remembered(blind);
    /* The optimum is proved, so half of the time is kept for delegating it with goals. */
    double deadline = (clock_now() + central->deadline) / 2;
    Master *master = master_create(confine_firm(central, first), pool_count(central), deadline);
    master->noise = TOL_BINDING / 10; /* no cost is at stake */
    memcpy(master->own, first->own, (size_t)master->firm.column_count * sizeof *master->own);
    if (first->of_points)
        memcpy(master->least_size, blind->master->least_size,
               (size_t)master->firm.row_count * sizeof(double));
    TieBreaking ties = {.blind = blind, .first = first, .second = master};
    bool ok = poll_divisions(central, &(Poll){.context = &ties,
                                              .question = ask_for_ties,
                                              .answers = ONLY(MESSAGE_TIED),
                                              .take = carry_over,
                                              .take_sum = carry_over_sum,
                                              .columns = first->summed.weights.count});
    master_free(blind->master);
    blind->master = master;
    return ok && run_stage(blind, STAGE_TIES, second);
}

/* Iterative refinement of the whole firm. Mixes of distant proposals, and of long rays, lose
 * digits. So the divisions forget both, and propose again within a box around the last plan. Their
 * proofs still take the true bounds. */
static bool refine(void *self, const Plan *plan)
{
    Blind *blind = self;
    Central *central = blind->central;
    if (++blind->refinements == LENGTH(attempts))
        return false;
    for (int d = 0; d < central->count; d++) {
        const Sparse *planned = &plan_share(central, plan, d)->weights;
        Member *member = &central->members[d];
        tell(central, d,
             (Message){MESSAGE_CONFINE,
                       .confine = {planned->count > 0
                                       ? sparse_copy(planned)
                                       : pool_weights(&blind->master->pools[pool_of(central, d)]),
                                   attempts[blind->refinements].radius}});
        for (int stage = 0; stage < STAGE_COUNT; stage++)
            memset(member->heard[stage], 0, (size_t)member->row_count * sizeof(double));
    }
    incumbent_forget(central);
    if (blind->refinements == 1)
        note_fallback(central,
                      "the first discovery proved nothing, so it was refined within a box");
    if (attempts[blind->refinements].discovery == DISCOVERY_NEWTON)
        note_fallback(central, is_sealed(central) ? "nor did the box, so ADMM took over"
                                                  : "nor did the box, so Newton's steps took over");
    master_free(blind->master);
    blind->master =
        master_create(program_copy(&central->program), pool_count(central), central->deadline);
    return true;
}

const Planner blind_planner = {create, solve, find_moves, break_ties, refine, destroy};
