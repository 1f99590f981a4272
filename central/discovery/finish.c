#include "central/discovery/finish.h"

#include <cblas.h>

#include "common/base/memory.h"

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

bool finish_adopt(Inquiry *inquiry, const int *chosen, const double *own)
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

/* The second costs only choose among optima. The turns show whether they did, so need no proof. */
Outcome finish_by_proving(Inquiry *inquiry)
{
    if (inquiry->stage == STAGE_TIES)
        return OUTCOME_OPTIMAL;
    if (!inquiry_ask(inquiry))
        return OUTCOME_ENDED;
    return closes_gap(inquiry) ? OUTCOME_OPTIMAL : OUTCOME_STALLED;
}

Outcome finish_with_rays(Inquiry *inquiry, const int *chosen, const double *own)
{
    Master *master = inquiry->master;
    for (int d = 0; d < master->count; d++)
        for (int k = 0; k < master->pools[d].count; k++)
            master->pools[d].offers[k].weight = k == chosen[d];
    memcpy(master->own, own, (size_t)master->firm.column_count * sizeof *own);
    return master_ray_holds(master) ? inquiry_end_unbounded(inquiry) : OUTCOME_STALLED;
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
    return asked && !refuted ? OUTCOME_STALLED : OUTCOME_ENDED;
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

typedef struct {
    const Central *central;
    Stage stage;
    Plan *plan;
} Exploration;

static Message ask_for_directions(void *context, int d)
{
    (void)d;
    return (Message){MESSAGE_EXPLORE,
                     .explore.of_ties = ((Exploration *)context)->stage == STAGE_TIES};
}

static bool take_directions(void *context, int d, Message *answer)
{
    Exploration *exploration = context;
    Span *moves = &exploration->plan->shares[d].moves;
    span_free(moves);
    *moves = span_of_directions(&exploration->central->members[d], exploration->plan,
                                &answer->directions.directions);
    return true;
}

bool finish_find_moves(Central *central, Stage stage, Plan *plan)
{
    Exploration exploration = {.central = central, .stage = stage, .plan = plan};
    return poll_divisions(central, &(Poll){.context = &exploration,
                                           .question = ask_for_directions,
                                           .answers = ONLY(MESSAGE_DIRECTIONS),
                                           .take = take_directions});
}
