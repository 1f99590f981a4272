/* What the rounds of an inquiry have shown: a plan, a refutation, or a ray. */
#include "central/discovery/inquiry.h"

#include "central/incumbent.h"
#include "central/seal/ray_trial.h"
#include "common/base/clock.h"
#include "common/base/memory.h"

bool inquiry_refutes(const Inquiry *inquiry)
{
    Bound bound = inquiry->bound;
    if (bound_proven(bound) <= 0 || master_nearly_holds(inquiry->master))
        return false;
    bound.sum = master_bound(inquiry->master, inquiry->query, TOL_NOISE);
    bound.sum.size = larger(bound.sum.size, inquiry->bound.sum.size);
    return bound_proven(bound) > 0;
}

/* If each row may miss by TOL_CHECK of its size and limit, the weights excuse that much. */
bool inquiry_refutes_alone(const Inquiry *inquiry)
{
    const Master *master = inquiry->master;
    Bound bound = {master_bound(master, inquiry->query, TOL_NOISE), inquiry->bound.doubt};
    double excused = 0;
    for (int i = 0; i < master->firm.row_count; i++)
        excused += TOL_CHECK * fabs(inquiry->query[i]);
    return bound_proven(bound) > excused + TOL_CHECK * bound.sum.size;
}

/* Each division on the ray hears its own part of it, so that it can name the variables. */
Outcome inquiry_end_unbounded(Inquiry *inquiry)
{
    const Master *master = inquiry->master;
    if (is_sealed(inquiry->central) && inquiry->stage == STAGE_FIRST &&
        !ray_passes_trial(inquiry->central, master))
        return OUTCOME_ENDED;
    Labels divisions = {0};
    for (int d = 0; d < inquiry->central->count; d++) {
        Sparse weights = pool_weights(&master->pools[pool_of(inquiry->central, d)]);
        if (weights.count == 0)
            continue;
        labels_add(&divisions, d, 1);
        if (inquiry->stage == STAGE_FIRST)
            tell(inquiry->central, d, (Message){MESSAGE_RAY, .ray.weights = weights});
        else
            sparse_free(&weights);
    }
    conclude_unbounded(inquiry->central, divisions,
                       labels_of_nonzeros(master->own, master->firm.column_count));
    return OUTCOME_ENDED;
}

/* Of the terms behind the master's cost, with those that a sum hides. */
static double whole_cost_size(const Master *master)
{
    double hidden = 0;
    for (const Pool *pool = master->pools; pool < master->pools + master->count; pool++)
        for (int k = 0; k < pool->count; k++)
            hidden += pool->offers[k].weight * pool->offers[k].cost_size;
    return master->cost.size + hidden;
}

/* A mix of huge proposals that cancel meets its rows, shared and private, only within their
 * rounding. It is worth keeping, since the divisions can check it. But it bounds nothing. */
static bool is_sharp(const Master *master)
{
    Total *use = master_whole_use(master);
    bool sharp = TOL_ROUNDING * master->cost.size <= TOL_TIE * larger(fabs(master->cost.value), 1);
    for (int i = 0; i < master->firm.row_count; i++)
        sharp &= TOL_ROUNDING * use[i].size <= TOL_CHECK * larger(fabs((double)use[i].value), 1);
    free(use);
    for (const Pool *pool = master->pools; pool < master->pools + master->count; pool++) {
        double miss = 0;
        for (int k = 0; k < pool->count; k++)
            miss += pool->offers[k].weight * pool->offers[k].miss;
        sharp &= miss <= TOL_CHECK;
    }
    return sharp;
}

void inquiry_note_plan(Inquiry *inquiry)
{
    const Master *master = inquiry->master;
    Range *bounds = &inquiry->central->result.bounds;
    inquiry->feasible = true;
    if (master->cost_factor == 0 || inquiry->stage != STAGE_FIRST)
        return;
    /* ADMM's points meet their rows only within the tolerance, which a chain of rows can enlarge.
     */
    if (is_sharp(master) && inquiry->mechanism != DISCOVERY_ADMM)
        bounds->upper =
            smaller(bounds->upper, master->cost.value + TOL_ROUNDING * whole_cost_size(master));
    incumbent_offer(inquiry->central, master, inquiry->query);
}

Outcome inquiry_end_unsolved(Inquiry *inquiry, LpStatus status)
{
    if (status == LP_TIMEOUT && clock_now() < inquiry->central->deadline &&
        isfinite(inquiry->master->most_work))
        conclude_stopped(inquiry->central);
    else if (status == LP_TIMEOUT)
        conclude_out_of_time(inquiry->central);
    else
        central_conclude(inquiry->central, STATUS_INTERNAL,
                         "the master problem could not be solved");
    return OUTCOME_ENDED;
}

void inquiry_judge(Inquiry *inquiry, double cost, const double *miss)
{
    Result *result = &inquiry->central->result;
    const Program *firm = &inquiry->master->firm;
    if (inquiry->stage != STAGE_FIRST || inquiry->master->cost_factor == 0 ||
        result->search.round_count == 0)
        return;
    RoundPlan plan = {.is_known = true, .cost = cost};
    for (int i = 0; miss && i < firm->row_count; i++)
        plan.miss = larger(plan.miss, fabs(miss[i]) / larger(range_size(firm->rows[i]), 1));
    result->search.rounds[result->search.round_count - 1].plan = plan;
}
