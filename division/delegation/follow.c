#include "division/delegation/follow.h"

#include "common/base/memory.h"
#include "division/delegation/turn.h"
#include "division/reply.h"

void follow_goals(Division *division, const Sparse *use)
{
    if (turn_meet_use(division, use))
        reply_report_solved(division, division->problem->give > 0 ? ENDING_ELASTIC : ENDING_DONE);
}

static bool keeps_promise(const Part *part, const double *x, const Sparse *promised)
{
    Sparse use = part_use(part, x), miss = sparse_difference(&use, promised);
    bool kept = proof_plan_is_feasible(&(Subject){&part->model.program, part->private_rows}, x);
    FOR_ENTRIES (e, miss)
        kept &= fabs(e->value) <= TOL_FEASIBLE * larger(fabs(sparse_at(promised, e->index)), 1);
    sparse_free(&use);
    sparse_free(&miss);
    return kept;
}

/* Where rounding has spoilt the mix, the division solves for the use that the weights promise. */
void follow_weights(Division *division, const Sparse *weights)
{
    if (!solver_succeeded(division, proposer_solve(division->first)))
        return;
    double *x = NEW(double, division->first->lp->columns);
    proposer_mix(division->first, weights, x);
    Sparse promised = proposer_mixed_use(division->first, weights);
    if (keeps_promise(division->part, x, &promised))
        reply_report(division, x, ENDING_DONE);
    else if (turn_meet_use(division, &promised))
        reply_report_solved(division, ENDING_ELASTIC);
    sparse_free(&promised);
    free(x);
}

void follow_prices_alone(Division *division)
{
    if (solver_succeeded(division, proposer_solve_to_corner(division->first)))
        reply_report(division, division->first->lp->value, ENDING_DONE);
}

void follow_mix(Division *division, const Sparse *weights, Ending ending)
{
    double *x = NEW(double, division->first->lp->columns);
    proposer_mix(division->first, weights, x);
    reply_report(division, x, ending);
    free(x);
}
