/* A division's side of the rounds of prices, with which every discovery ends. */
#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/model/settings.h"
#include "division/delegation/turn.h"
#include "division/discovery/table.h"
#include "division/reply.h"
#include "division/seal/sealed.h"

/* The central unit chooses its mechanism by the work done. Less than a few milliseconds' is not
 * worth the bytes, and a rough figure is enough. */
static double untold_work(Proposer *proposer)
{
    double work = number_shorten(proposer->lp->work - proposer->work_told, 2);
    if (work < WORK_PER_SECOND / 100)
        return 0;
    proposer->work_told += work;
    return work;
}

static void answer_prices(Division *division, const Message *question)
{
    const Query *query = &question->prices;
    Proposer *proposer = division_proposer(division);
    proposer_hear(proposer, &query->prices, query->costless ? 0 : 1);
    proposer_hear_steps(proposer, &query->steps);
    Message message = {MESSAGE_PROPOSALS};
    Answer *answer = &message.proposals;
    LpStatus status = proposer_answer(proposer, &answer->proposals, &answer->doubt);
    answer->work = untold_work(proposer);
    if (status == LP_OPTIMAL && answer->proposals.count > 0 && !division->second) {
        Subject own = {.program = proposer->lp->program, .rows = proposer->lp->rows};
        double miss = smaller(proof_bare_miss(&own, proposer->lp->value), UNPROVED);
        answer->miss = miss > TOL_FEASIBLE ? ldexp(2, ilogb(miss)) : 0;
        proposer->memories[proposer->memory_count - 1].miss = answer->miss;
    }
    if (solver_succeeded(division, status))
        reply(division, message);
    else
        message_free(&message);
}

static bool is_in_first_stage(const Division *division, const Message *message)
{
    (void)message;
    return !division->second;
}

/* Rays that cancel in its own variables leave no terms behind, whose rounding could excuse a miss.
 */
static void try_ray(Division *division, const Message *question)
{
    const Proposer *proposer = division->first;
    const Part *part = division->part;
    double *ray = NEW(double, proposer->lp->columns);
    Total *use = NEW(Total, part_resource_count(part)), cost = {0};
    proposer_mix(proposer, &question->ray.weights, ray);
    program_activities(&part->model.program, part->private_rows, ray, use);
    Message answer = {MESSAGE_RAY_USE};
    for (int i = 0; i < part_resource_count(part); i++) {
        if (use[i].size == 0)
            continue;
        sparse_add(&answer.ray_use.use, i, (double)use[i].value);
        sparse_add(&answer.ray_use.terms, i, exp2(2 * floor(log2(use[i].size) / 2)));
    }
    for (int j = 0; j < proposer->lp->columns; j++)
        total_add(&cost, proposer->cost[j], ray[j]);
    answer.ray_use.cost = (double)cost.value;
    answer.ray_use.cost_terms = cost.size;
    free(ray);
    free(use);
    reply(division, answer);
}

static void confine(Division *division, const Message *message)
{
    turn_clear(division);
    proposer_free(division->second);
    division->second = NULL;
    proposer_confine(division->first, &message->confine.weights, message->confine.radius,
                     !message->confine.widens);
}

static const Proposer *explored(const Division *division, const Message *message)
{
    return message->explore.of_ties ? division->second : division->first;
}

/* In an open run the central unit reads the directions of a mix off the proposals itself. */
static bool can_explore(const Division *division, const Message *message)
{
    const Proposer *proposer = explored(division, message);
    return division->sealed || (proposer && proposer->standpoint.x);
}

static void explore(Division *division, const Message *message)
{
    if (division->sealed) {
        reply(division, sealed_directions(division, &message->explore));
        return;
    }
    const Proposer *proposer = explored(division, message);
    double *unit = NEW(double, part_resource_count(division->part));
    Span moves = standpoint_moves(&proposer->standpoint, &proposer->holding, unit);
    reply_directions(division, &moves, unit);
    span_free(&moves);
    free(unit);
}

const Responder column_responders[] = {
    {MESSAGE_PRICES, .answer = answer_prices},
    {MESSAGE_TRY_RAY, is_in_first_stage, try_ray},
    {MESSAGE_CONFINE, .answer = confine},
    {MESSAGE_EXPLORE, can_explore, explore},
    {0},
};
