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

/* Ties are broken from the first plan, which is the point that the division proposed last. */
static void start_at_last_point(const Proposer *proposer, Party *party)
{
    for (int m = proposer->memory_count - 1; m >= 0; m--) {
        if (proposer->memories[m].proposal.ray)
            continue;
        double *x = NEW(double, proposer->lp->variables);
        sparse_scatter(&proposer->memories[m].x, x);
        party_start_at(party, x);
        free(x);
        return;
    }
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
        start_at_last_point(proposer, party);
    party_free(former);
    reply(division, (Message){MESSAGE_SCALES, .scales = party_gauge(party)});
}

static bool expects_adjustment(const Division *division, const Message *question)
{
    const Party *party = party_of(division);
    const Adjustment *adjustment = &question->adjust.what;
    if (party && adjustment->kind == ADJUST_BEGIN)
        return adjustment->typical.amount > 0 && adjustment->typical.cost > 0;
    return party && party_has_begun(party);
}

static void adjust(Division *division, const Message *question)
{
    Usage usage = party_adjust(party_of(division), &question->adjust.what);
    MessageType type = adjustment_tunes(&question->adjust.what) ? MESSAGE_SOFTNESS : MESSAGE_USAGE;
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
