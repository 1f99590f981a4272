/* A proposer under other limits: in a box around a plan, or with the data of a new period. */
#include "division/discovery/proposer_parts.h"

#include "common/base/memory.h"

void proposer_confine(Proposer *proposer, const Sparse *weights, double radius, bool forget)
{
    Lp *lp = proposer->lp;
    double *centre = NEW(double, lp->columns);
    proposer_mix(proposer, weights, centre);
    for (int j = 0; j < lp->columns; j++) {
        Range bounds = lp->program->columns[j].range;
        double x = range_clamp(bounds, centre[j]),
               reach = radius * (lp->unit[j] + TOL_TIE * fabs(x));
        Range box = radius > 0 ? range_meet(bounds, (Range){x - reach, x + reach}) : bounds;
        lp_set_range(lp, j, forget ? box : range_join(box, lp->range[j]));
    }
    free(centre);
    proposer->confined = radius > 0;
    proposer->is_off_corner = false;
    proposer->solved = false;
    if (forget) {
        proposer_forget(proposer);
        memset(proposer->v, 0, (size_t)part_resource_count(proposer->part) * sizeof(double));
    }
}

void proposer_renew(Proposer *proposer)
{
    const Model *model = &proposer->part->model;
    for (int k = 0; k < proposer->lp->variables; k++)
        lp_set_range(proposer->lp, k, program_range(&model->program, k));
    for (int j = 0; j < proposer->lp->columns; j++)
        proposer->cost[j] = model_sign(model) * model->program.columns[j].cost;
    proposer->solved = proposer->confined = proposer->is_off_corner = false;
}

LpStatus proposer_redraw(Proposer *proposer, Memory *memory)
{
    const Origin *origin = &memory->origin;
    Lp *lp = proposer->lp;
    double *standing_prices = proposer->v;
    proposer->v = NEW(double, part_resource_count(proposer->part));
    proposer_hear(proposer, &origin->prices, origin->cost_factor);
    lp_set_basis(lp, origin->basis, lp->variables);
    FOR_ENTRIES (e, origin->held) {
        double value = range_clamp(lp->range[e->index], e->value);
        lp_set_range(lp, e->index, (Range){value, value});
    }
    LpStatus status = proposer_solve_past_rays(proposer, NULL);
    proposer_renew(proposer);
    if (status == LP_INFEASIBLE && origin->held.count > 0)
        status = proposer_solve_past_rays(proposer, NULL);
    if (status == LP_OPTIMAL) {
        sparse_free(&memory->x);
        memory->x = sparse_from_dense(lp->value, lp->variables);
    }
    free(proposer->v);
    proposer->v = standing_prices;
    proposer->cost_factor = 1;
    proposer->solved = false;
    return status;
}
