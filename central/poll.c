#include "central/poll.h"

#include "common/base/memory.h"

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

bool poll_divisions(Central *central, const Poll *poll)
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
    if (ok && poll->add_up)
        poll->add_up(poll->context);
    return ok;
}
