/* A division's side of ADMM. The slot holds its party (common/admm/party.h). */
#include "common/base/memory.h"
#include "division/discovery/table.h"
#include "division/reply.h"

static void free_party(void *state)
{
    party_free(state);
}

static Party *party_of(const Division *division)
{
    return proposer_kept(division_proposer(division), free_party);
}

static void start_at_memory(const Proposer *proposer, int memory, Party *party)
{
    if (memory < 0)
        return;
    double *x = NEW(double, proposer->lp->variables);
    sparse_scatter(&proposer->memories[memory].x, x);
    party_start_at(party, x);
    free(x);
}

/* Ties are broken from the first plan, which is the point that the division proposed last. */
static int last_point(const Proposer *proposer)
{
    int memory = proposer->memory_count - 1;
    while (memory >= 0 && proposer->memories[memory].proposal.ray)
        memory--;
    return memory;
}

static void gauge(Division *division, const Message *question)
{
    Proposer *proposer = division_proposer(division);
    Party *former = party_of(division);
    if (former) /* it has to outlive the slot */
        proposer->slot = (Slot){0};
    proposer_tidy(proposer);
    Party *party = party_create(holding_stake(&proposer->holding));
    proposer_keep(proposer, (Slot){party, free_party});
    if (former && question->gauge.resumes)
        party_take_over(party, former);
    else if (division->second)
        start_at_memory(proposer, last_point(proposer), party);
    else if (question->gauge.from_best)
        start_at_memory(proposer, proposer_find_best(proposer), party);
    party_free(former);
    reply(division, (Message){MESSAGE_SCALES, .scales = party_gauge(party)});
}

static bool expects_adjustment(const Division *division, const Message *question)
{
    const Party *party = party_of(division);
    const Adjustment *adjustment = &question->adjust.what;
    if (adjustment->kind == ADJUST_PULL && !(adjustment->weight > 0))
        return false;
    if (party && (adjustment->kind == ADJUST_BEGIN || adjustment->kind == ADJUST_PULL))
        return adjustment->typical.amount > 0 && adjustment->typical.cost > 0;
    return party && party_has_begun(party);
}

static void adjust(Division *division, const Message *question)
{
    const Adjustment *adjustment = &question->adjust.what;
    Usage usage = party_adjust(party_of(division), adjustment);
    MessageType type = adjustment_tunes(adjustment) ? MESSAGE_SOFTNESS : MESSAGE_USAGE;
    if (adjustment->kind == ADJUST_PULL) {
        type = MESSAGE_PULLED;
        usage.cost += division->first->constant;
    } else if (!division->second && adjustment->kind != ADJUST_REPEAT) {
        sparse_add(&division->admm_costs, division->admm_costs.count,
                   party_cost(party_of(division)) + division->first->constant);
    }
    reply(division, (Message){type, .usage = usage});
}

static bool has_point(const Division *division, const Message *question)
{
    (void)question;
    return party_of(division) && party_has_begun(party_of(division));
}

/* A sum is a proposal only if every term is one. So a division whose point breaks a private row
 * proposes its best plan at the prices instead. */
static void propose(Division *division, const Message *question)
{
    Proposer *proposer = division_proposer(division);
    int variables = proposer->lp->columns + proposer->lp->program->row_count;
    Standpoint point = {.x = NEW(double, variables), .rate = NEW(double, variables)};
    party_plan(party_of(division), point.x);
    party_rates(party_of(division), point.rate);
    proposer_hear(proposer, &question->propose.prices, 1);
    proposer_stand_at(proposer, point, true);
    proposer->solved = false;
    Message message = {MESSAGE_PROPOSALS};
    Answer *answer = &message.proposals;
    proposer_adopt_point(proposer, point.x, &answer->proposals);
    if (answer->proposals.count > 0 ||
        solver_succeeded(division, proposer_answer(proposer, &answer->proposals, &answer->doubt)))
        reply(division, message);
    else
        message_free(&message);
}

const Responder admm_responders[] = {
    {MESSAGE_GAUGE, .answer = gauge},
    {MESSAGE_ADJUST, expects_adjustment, adjust},
    {MESSAGE_PROPOSE, has_point, propose},
    {0},
};
