#include "central/discovery/finish.h"

#include "central/discovery/levelling.h"
#include "common/base/memory.h"

/* Each may bring new rays to light. */
enum { MOST_PROVING_ROUNDS = 8 };

static bool closes_gap(const Inquiry *inquiry)
{
    Sum cost = inquiry->master->cost, bound = inquiry->bound.sum;
    return fabs(cost.value - bound.value) + inquiry->bound.doubt <=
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
Outcome finish_by_proving(Inquiry *inquiry, bool levels)
{
    if (inquiry->stage == STAGE_TIES)
        return OUTCOME_OPTIMAL;
    bool has_insisted = false;
    for (int round = 0; round < MOST_PROVING_ROUNDS; round++) {
        if (!inquiry_ask(inquiry))
            return OUTCOME_ENDED;
        if (closes_gap(inquiry))
            return OUTCOME_OPTIMAL;
        if (!levels && inquiry->news > 0)
            break;
        if (level_known_rays(inquiry->master, inquiry->query))
            continue;
        if (has_insisted || inquiry->bound.doubt == 0)
            break;
        /* Divisions that took their points for optimal are to make sure. */
        inquiry_forget_answers(inquiry);
        has_insisted = true;
    }
    return OUTCOME_STALLED;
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

Outcome finish_by_refuting_along(Inquiry *inquiry, const double *unit)
{
    const Program *firm = &inquiry->master->firm;
    double *v = inquiry->query, largest = 0;
    for (int i = 0; i < firm->row_count; i++)
        largest = larger(largest, fabs(v[i]) * unit[i]);
    for (int i = 0; largest > 0 && i < firm->row_count; i++) {
        double weight = proof_price(firm->rows[i], v[i] / largest);
        v[i] = fabs(weight) * unit[i] > TOL_RANK ? weight : 0;
    }
    return finish_by_refuting(inquiry);
}
