#include "division/life.h"

#include "common/base/memory.h"
#include "common/model/specks.h"
#include "common/simplex/mend.h"
#include "division/delegation/follow.h"
#include "division/delegation/turn.h"
#include "division/reply.h"
#include <string.h>

const Part *life_begin(Division *division, const Part *part)
{
    Life *life = &division->life;
    life->original = part;
    life->part = *part;
    if (division->desk.simulates) {
        life->part.model.program = program_copy(&part->model.program);
        return &life->part;
    }
    life->is_swept = specks_sweep(part, &life->part.model.program);
    return life->is_swept ? &life->part : part;
}

void life_free(Division *division)
{
    Life *life = &division->life;
    program_free(&life->part.model.program);
    sparse_free(&life->numbers);
    for (int t = 0; t < life->history_count; t++)
        free(life->history[t]);
    free((void *)life->history);
    free(life->first_prices);
    free(life->costs);
    free(life->margins.prices);
    free(life->margins.duals);
    labels_free(&life->margins.roles);
    sparse_free(&life->margins.goals);
    schedule_free(&division->desk.schedule);
}

void life_instruct(Division *division, const Message *message)
{
    Life *life = &division->life;
    Sparse numbers = message_vector(message, message->type == MESSAGE_WEIGHTS ? "weights" : "use");
    sparse_free(&life->numbers);
    life->numbers = sparse_copy(&numbers);
    life->order = message->type;
    free(life->costs);
    bool keeps_costs = division->desk.simulates && life->order == MESSAGE_WEIGHTS;
    life->costs = keeps_costs ? COPY(division->first->cost, division->first->lp->columns) : NULL;
    life->repeating = life->changed = false;
}

/* At the firm's prices, the duals of a division's own problem are the whole firm's duals. */
static void keep_margins(Division *division)
{
    Proposer *first = division->first;
    Margins *margins = &division->life.margins;
    margins->prices = COPY(first->v, part_resource_count(division->part));
    if (division->life.order == MESSAGE_TURN) {
        margins->roles = labels_copy(&division->orders.turn.roles);
        margins->goals = sparse_copy(&division->orders.turn.goals);
    } else if (division->life.order == MESSAGE_ALLOCATION) {
        for (int i = 0; i < part_resource_count(division->part); i++)
            sparse_add(&margins->goals, i, sparse_at(&division->life.numbers, i));
    }
    if (division->keeps_plan || proposer_solve(first) != LP_OPTIMAL)
        return;
    margins->duals = COPY(first->lp->dual, first->lp->variables);
    for (int k = 0; k < first->lp->variables; k++)
        margins->duals[k] *= model_sign(&division->part->model);
}

void life_end_period(Division *division)
{
    Life *life = &division->life;
    if (life->period == 0 && division->x)
        life->first_prices = reply_revised_prices(division);
    if (life->period == 0 && division->x && division->desk.keeps_margins)
        keep_margins(division);
    if (life->period == 0 || division->desk.keeps_history)
        APPEND(life->history, life->history_count, division->x);
    else
        free(division->x);
    division->x = NULL;
}

/* Old plans may be infeasible, so each that has a weight is solved for again. The old costs are
 * used, so a change of costs alone moves no plan. */
static void redraw_proposals(Division *division)
{
    Proposer *first = division->first;
    FOR_ENTRIES (weight, division->life.numbers) {
        if (!first->memories[weight->index].origin.basis)
            continue;
        memcpy(first->cost, division->life.costs, (size_t)first->lp->columns * sizeof *first->cost);
        proposer_redraw(first, &first->memories[weight->index]);
    }
    proposer_renew(first);
}
static void change_own_data(Division *division)
{
    Life *life = &division->life;
    Program next = schedule_program(&division->desk.schedule, &life->original->model.program,
                                    life->part.private_rows, division->number, ++life->period);
    if (program_update(&life->part.model.program, &next)) {
        life->changed = true;
        proposer_renew(division->first);
        turn_forget_face(division);
    }
    program_free(&next);
}

/* After solving at the standing prices, it does again what its last instructions said. */
static void act_on_instructions(Division *division, NextPeriod *next, bool has_plan)
{
    const Life *life = &division->life;
    if (life->order == MESSAGE_TURN) /* even without a plan, it must pass the remainders on */
        turn_repeat(division, next, has_plan);
    else if (!has_plan)
        reply(division, (Message){MESSAGE_REPORT, .report.ending = ENDING_NO_PLAN});
    else if (life->order == MESSAGE_ALLOCATION)
        follow_goals(division, &life->numbers);
    else if (life->order != MESSAGE_WEIGHTS)
        follow_prices_alone(division);
    else if (life->changed) /* the old mix's use is no promise that it can still keep */
        follow_mix(division, &life->numbers, ENDING_DONE);
    else
        follow_weights(division, &life->numbers);
}

void life_next_period(Division *division, NextPeriod *next)
{
    Life *life = &division->life;
    life_end_period(division);
    change_own_data(division);
    if (next->idle) /* a new plan is coming */
        return;
    life->repeating = true;
    /* Under new data the old proposals are no longer plans. Only weights still need them. */
    if (life->changed && life->order == MESSAGE_WEIGHTS)
        redraw_proposals(division);
    else if (life->changed)
        proposer_forget(division->first);
    LpStatus status = proposer_solve(division->first);
    if (status == LP_TIMEOUT)
        reply_give_up(division, STATUS_LIMIT);
    else
        act_on_instructions(division, next, status == LP_OPTIMAL);
}

void life_repair(Division *division, const Sparse *least, const Sparse *most)
{
    const Part *part = division->part;
    Range *room = NEW(Range, part_resource_count(part));
    for (int i = 0; i < part_resource_count(part); i++)
        room[i] = RANGE_FREE;
    FOR_ENTRIES (e, *least)
        room[e->index].lower = e->value;
    FOR_ENTRIES (e, *most)
        room[e->index].upper = e->value;
    double *x = COPY(division->x, part->model.columns.count);
    Mender mender = {&part->model.program, part->private_rows, division->first->cost, room,
                     division->desk.deadline};
    mend_plan(&mender, ONLY_FOR_MISSES, x);
    reply_report(division, x, ENDING_DONE);
    free(x);
    free(room);
}

/* The central unit takes it that the prices stay. */
static void put_specks_back(Division *division)
{
    Proposer *swept = division->first;
    division->life.is_swept = false;
    division->part = division->life.original;
    division->first = proposer_create(division->part, division->desk.deadline);
    memcpy(division->first->v, swept->v,
           (size_t)part_resource_count(division->part) * sizeof *swept->v);
    proposer_free(swept);
    free(division->second_costs);
    division->second_costs = NULL;
}

void life_replan(Division *division)
{
    life_instruct(division, &(Message){MESSAGE_INVITE});
    turn_forget_face(division);
    turn_clear(division);
    if (division->life.is_swept)
        put_specks_back(division);
    proposer_renew(division->first);
    proposer_forget(division->first);
    free(division->x);
    division->x = NULL;
    reply_disclose(division);
}

const double *division_period_plan(const Division *division, int period)
{
    return period < division->life.history_count ? division->life.history[period] : NULL;
}

int division_periods(const Division *division)
{
    return division->life.period;
}

Schedule division_changes(const Division *division)
{
    const Part *part = division->life.original;
    return schedule_unfold(&division->desk.schedule, &part->model.program, part->private_rows,
                           division->number, division->life.period);
}

Margins division_margins(const Division *division)
{
    return division->life.margins;
}

const Part *division_first_part(const Division *division)
{
    return division->life.original;
}
