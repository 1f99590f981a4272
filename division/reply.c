#include "division/reply.h"

#include "common/base/memory.h"
#include "common/model/result.h"
#include "division/seal/sealed.h"
#include "proto/disclosure.h"

void reply(Division *division, Message message)
{
    if (division->sealed && !sealed_wrap(division, &message)) {
        message_free(&message);
        message = (Message){MESSAGE_GIVE_UP, .give_up.status = STATUS_INTERNAL};
    }
    message.from = division->number;
    message.to = CENTRAL;
    post_send(division->desk.post, &message);
}

void reply_give_up(Division *division, Status status)
{
    division->stage = TURN_NONE;
    reply(division, (Message){MESSAGE_GIVE_UP, .give_up = {(int)status}});
}

/* A division that has once had a plan cannot be infeasible; then the solver is at fault. */
bool solver_succeeded(Division *division, LpStatus status)
{
    if (status == LP_OPTIMAL)
        return true;
    bool had_plan =
        division->first->memory_count > 0 || division->first->confined || division->informed;
    if (status == LP_INFEASIBLE && !had_plan)
        reply_give_up(division, STATUS_INFEASIBLE);
    else
        reply_give_up(division, status == LP_TIMEOUT ? STATUS_LIMIT : STATUS_INTERNAL);
    return false;
}

/* Upward to a float, which is shorter on the wire. What is only rounding is not worth its bytes. */
static double rounded_up(double value, double negligible)
{
    return value <= negligible ? 0 : nextafterf((float)smaller(value, UNPROVED), INFINITY);
}

static double hidden_cost_terms(const Proposer *proposer, const double *x, double cost)
{
    double size = 0;
    for (int j = 0; j < proposer->lp->columns; j++)
        size += fabs(proposer->cost[j] * x[j]);
    return DBL_EPSILON * size > TOL_CHECK * larger(fabs(cost), 1) ? ldexp(1, ilogb(size)) : 0;
}

void reply_report(Division *division, const double *x, Ending ending)
{
    const Part *part = division->life.is_swept ? division->life.original : division->part;
    const Lp *lp = division->first->lp;
    free(division->x);
    division->x = COPY(x, lp->columns);
    sparse_free(&division->use);
    division->use = part_use(division->part, x);
    double cost = proposer_cost(division->first, x);
    Subject own = {&part->model.program, part->private_rows, .unit = lp->unit};
    double gap =
        ending == ENDING_MIXED ? UNPROVED : proposer_gap(division->first, &part->model.program, x);
    Report report = {cost,
                     part_use(part, x),
                     (int)ending,
                     rounded_up(proof_plan(&own, x), TOL_ROUNDING),
                     rounded_up(gap, DBL_EPSILON * fabs(cost)),
                     part_hidden_terms(part, x),
                     hidden_cost_terms(division->first, x, cost)};
    reply(division, (Message){MESSAGE_REPORT, .report = report});
}

void reply_report_solved(Division *division, Ending ending)
{
    double *x = problem_plan(division->problem);
    reply_report(division, x, ending);
    free(x);
}

/* The echelon form is short on the wire, and depends on nothing but the span. */
void reply_directions(Division *division, const Span *moves, const double *unit)
{
    Message message = {MESSAGE_DIRECTIONS};
    Proposals *directions = &message.directions.directions;
    Sparse *vectors = span_echelon(moves);
    for (int r = 0; r < moves->rank; r++) {
        for (int k = 0; k < vectors[r].count; k++)
            vectors[r].entries[k].value *= unit[vectors[r].entries[k].index];
        APPEND(directions->items, directions->count, (Proposal){true, 0, vectors[r]});
    }
    free(vectors);
    reply(division, message);
}

void reply_disclose(Division *division)
{
    if (!division->informed)
        return;
    Disclosure disclosure = {0};
    disclosure_pack(division->part, &disclosure);
    reply(division, (Message){MESSAGE_MODEL, .model = disclosure});
}

double *reply_revised_prices(const Division *division)
{
    const Part *part = division->part;
    double *charged = COPY(division->first->v, part_resource_count(part)),
           *prices = NEW(double, part->model.columns.count);
    FOR_LABELS (e, division->orders.turn.roles)
        if (e->value == ROLE_SETTLED)
            charged[e->index] = 0;
    for (int j = 0; j < part->model.columns.count; j++)
        prices[j] = model_sign(&part->model) *
                    sum_clean(part_revised_cost(part, j, division->first->cost[j], charged));
    free(charged);
    return prices;
}
