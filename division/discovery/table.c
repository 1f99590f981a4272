#include "division/discovery/table.h"

#include "common/base/memory.h"

static const Responder *const discoveries[] = {column_responders, newton_responders,
                                               quota_responders, admm_responders};

bool discovery_asks(MessageType type)
{
    for (int d = 0; d < LENGTH(discoveries); d++)
        for (const Responder *r = discoveries[d]; r->answer; r++)
            if (r->question == type)
                return true;
    return false;
}

const Responder *discovery_responder(const Division *division, const Message *message)
{
    for (int d = 0; d < LENGTH(discoveries); d++)
        for (const Responder *r = discoveries[d]; r->answer; r++)
            if (r->question == message->type && (!r->expects || r->expects(division, message)))
                return r;
    return NULL;
}
