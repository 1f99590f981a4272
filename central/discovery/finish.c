#include "central/discovery/finish.h"

#include <cblas.h>

#include "common/base/memory.h"

/* Fills chosen[divisions] with the number of each one's point, or ray, in its pool; or -1. */
static bool hear_points(Inquiry *inquiry, bool rays, int *chosen)
{
    Central *central = inquiry->central;
    if (!inquiry_begin_round(inquiry))
        return false;
    for (int d = 0; d < central->count; d++)
        tell(central, d, (Message){MESSAGE_PROPOSE});
    for (int d = 0; d < central->count; d++) {
        Message answer = {0};
        if (!hear(central, d, ONLY(MESSAGE_PROPOSALS), &answer))
            return false;
        const Proposals *proposals = &answer.proposals.proposals;
        bool has_point = proposals->count == 1 && (proposals->items[0].ray != 0) == rays;
        chosen[d] = has_point ? inquiry->master->pools[d].count : -1;
        inquiry_take_proposals(inquiry, d, proposals);
        message_free(&answer);
    }
    return inquiry_end_round(inquiry, NAN);
}

static bool closes_gap(const Inquiry *inquiry)
{
    Sum cost = inquiry->master->cost, bound = inquiry->bound.sum;
    return cost.value - bound.value + inquiry->bound.doubt <=
           TOL_TIE * fabs(cost.value) + TOL_CLOSED * (cost.size + bound.size);
}

static bool activities_drown_limits(const Master *master)
{
    Total *use = master_mixed_use(master);
    Subject firm = {&master->firm, master->firm.row_count, .given = use};
    bool drowned = proof_drowns_limits(&firm, master->own);
    free(use);
    return drowned;
}

/* Whether the chosen points, with the central unit's activities, are a plan for the firm. */
static bool adopt_plan(Inquiry *inquiry, const int *chosen, const double *own)
{
    for (int d = 0; d < inquiry->master->count; d++)
        if (chosen[d] < 0)
            return false;
    master_adopt(inquiry->master, chosen, own);
    if (!master_nearly_holds(inquiry->master) || activities_drown_limits(inquiry->master))
        return false;
    inquiry_note_plan(inquiry);
    return true;
}

Outcome finish_with_points(Inquiry *inquiry, const double *own)
{
    Master *master = inquiry->master;
    for (int i = 0; i < master->firm.row_count; i++)
        inquiry->query[i] = proof_price(master->firm.rows[i], inquiry->query[i]);
    int *chosen = NEW(int, master->count);
    bool asked = hear_points(inquiry, false, chosen) && inquiry_ask(inquiry);
    bool is_plan = asked && own && adopt_plan(inquiry, chosen, own);
    free(chosen);
    if (!asked)
        return OUTCOME_ENDED;
    if (!is_plan)
        return OUTCOME_UNPROVED;
    /* The second costs only choose among optima. The turns show whether they did, so need no proof.
     */
    return inquiry->stage == STAGE_TIES || closes_gap(inquiry) ? OUTCOME_OPTIMAL : OUTCOME_UNPROVED;
}

Outcome finish_with_plan(Inquiry *inquiry, const double *own)
{
    int *chosen = NEW(int, inquiry->master->count);
    bool heard = hear_points(inquiry, false, chosen);
    if (heard)
        adopt_plan(inquiry, chosen, own);
    free(chosen);
    return heard ? OUTCOME_UNPROVED : OUTCOME_ENDED;
}

Outcome finish_with_rays(Inquiry *inquiry, const double *own)
{
    Master *master = inquiry->master;
    int *chosen = NEW(int, master->count);
    bool heard = hear_points(inquiry, true, chosen);
    for (int d = 0; heard && d < master->count; d++)
        for (int k = 0; k < master->pools[d].count; k++)
            master->pools[d].offers[k].weight = k == chosen[d];
    free(chosen);
    if (!heard)
        return OUTCOME_ENDED;
    memcpy(master->own, own, (size_t)master->firm.column_count * sizeof *own);
    return master_ray_holds(master) ? inquiry_end_unbounded(inquiry) : OUTCOME_UNPROVED;
}

Outcome finish_by_refuting(Inquiry *inquiry)
{
    Master *master = inquiry->master;
    master->cost_factor = 0;
    bool asked = inquiry_ask(inquiry);
    master_measure(master);
    bool refuted = asked && inquiry_refutes_alone(inquiry);
    master->cost_factor = 1;
    if (refuted)
        conclude_infeasible_rows(inquiry->central,
                                 sparse_from_dense(inquiry->query, master->firm.row_count));
    return asked && !refuted ? OUTCOME_UNPROVED : OUTCOME_ENDED;
}

static Span span_of_directions(const Member *member, const Plan *plan, const Proposals *directions)
{
    int length = member->row_count;
    double *vectors = NEW(double, (size_t)directions->count *(size_t)length);
    for (int k = 0; k < directions->count; k++) {
        double *vector = vectors + (size_t)k * (size_t)length;
        FOR_ENTRIES (e, directions->items[k].use)
            vector[e->index] = e->value / plan->unit[member->rows[e->index]];
        double norm = cblas_dnrm2(length, vector, 1);
        if (norm > 0)
            cblas_dscal(length, 1 / norm, vector, 1);
    }
    Span span = span_of(vectors, directions->count, length);
    free(vectors);
    return span;
}

bool finish_find_moves(Central *central, Stage stage, Plan *plan)
{
    for (int d = 0; d < central->count; d++)
        tell(central, d, (Message){MESSAGE_EXPLORE, .explore = {stage == STAGE_TIES}});
    for (int d = 0; d < central->count; d++) {
        Message answer = {0};
        if (!hear(central, d, ONLY(MESSAGE_DIRECTIONS), &answer))
            return false;
        span_free(&plan->shares[d].moves);
        plan->shares[d].moves =
            span_of_directions(&central->members[d], plan, &answer.directions.directions);
        message_free(&answer);
    }
    return true;
}
