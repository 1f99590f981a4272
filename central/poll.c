#include "central/poll.h"

#include "central/seal/sealed.h"
#include "common/base/memory.h"

#include "central/totting.h"
#include <assert.h>

static bool concerns(const Poll *poll, int d)
{
    return !poll->concerns || poll->concerns(poll->context, d);
}

bool poll_concerns_anyone(const Central *central, const Poll *poll)
{
    for (int d = 0; d < central->count; d++)
        if (concerns(poll, d))
            return true;
    return false;
}

static bool take_answer(Central *central, const Poll *poll, int d)
{
    Message answer = {0};
    bool ok = hear(central, d, poll->answers, &answer) && poll->take(poll->context, d, &answer);
    message_free(&answer);
    return ok;
}

static bool take_terms(Central *central, const Poll *poll)
{
    Adder adder = adder_open(central, poll->columns, poll->with_use);
    uint64_t answers = ONLY(MESSAGE_TERM) | (poll->answers & ONLY(MESSAGE_GIVE_UP));
    bool ok = true, complete = true;
    for (int d = 0; ok && d < central->count; d++) {
        Message answer = {0};
        ok = hear(central, d, answers, &answer);
        complete &= answer.type == MESSAGE_TERM;
        ok = ok && (answer.type == MESSAGE_TERM ? adder_take(&adder, d, &answer.term)
                                                : poll->take(poll->context, d, &answer));
        message_free(&answer);
    }
    Figures sum = {0};
    if (ok && complete && (ok = adder_read(&adder, &sum)))
        poll->take_sum(poll->context, &sum);
    proposals_free(&sum.columns);
    adder_close(&adder);
    return ok;
}

static bool poll_under_seal(Central *central, const Poll *poll)
{
    if (!poll_concerns_anyone(central, poll))
        return true;
    assert(!poll->meanwhile && poll->with_use <= poll->columns);
    for (int d = 0; d < central->count; d++)
        tell(central, d, poll->question(poll->context, d));
    return take_terms(central, poll);
}

static bool poll_openly(Central *central, const Poll *poll)
{
    bool *asked = NEW(bool, central->count);
    for (int d = 0; d < central->count; d++) {
        asked[d] = concerns(poll, d);
        if (asked[d])
            tell(central, d, poll->question(poll->context, d));
    }
    if (poll->meanwhile)
        poll->meanwhile(poll->context);
    bool ok = true;
    for (int d = 0; ok && d < central->count; d++)
        if (asked[d])
            ok = take_answer(central, poll, d);
    free(asked);
    return ok;
}

static bool take_summands(Central *central, const Poll *poll, Totting *totting)
{
    uint64_t answers = ONLY(is_sealed(central) ? MESSAGE_SUMMAND : poll->summed) | poll->answers;
    bool ok = true;
    for (int d = 0; ok && d < central->count; d++) {
        Message answer = {0};
        ok = hear(central, d, answers, &answer);
        if (ok && answer.type == MESSAGE_GIVE_UP) {
            totting->is_complete = false;
            ok = poll->take(poll->context, d, &answer);
        } else if (ok) {
            if (poll->peek && !is_sealed(central))
                poll->peek(poll->context, d, &answer);
            ok = totting_take(totting, d, &answer);
        }
        message_free(&answer);
    }
    return ok;
}

static bool poll_for_whole(Central *central, const Poll *poll)
{
    for (int d = 0; d < central->count; d++)
        tell(central, d, poll->question(poll->context, d));
    if (poll->meanwhile)
        poll->meanwhile(poll->context);
    Totting totting = totting_open(central, poll->summed, poll->wide);
    bool ok = take_summands(central, poll, &totting);
    if (ok && totting.is_complete) {
        Message whole = {0};
        SumState state = totting_read(&totting, &whole);
        ok = state != SUM_IS_GARBLED;
        if (ok)
            poll->take_whole(poll->context, state == SUM_HOLDS ? &whole : NULL);
        message_free(&whole);
    }
    totting_close(&totting);
    return ok;
}

bool poll_divisions(Central *central, const Poll *poll)
{
    if (poll->take_whole)
        return poll_for_whole(central, poll);
    bool is_summed = is_sealed(central) && poll->take_sum;
    bool ok = is_summed ? poll_under_seal(central, poll) : poll_openly(central, poll);
    if (ok && poll->add_up)
        poll->add_up(poll->context);
    return ok;
}
