#include "proto/net/events.h"

#include "common/base/limits.h"
#include "proto/net/link.h"

/* The peer, the size, the type, and whether it was sent. */
enum { AT_SIZE = 4, AT_TYPE = 8, AT_SENT = 9, EVENT_BYTES = 10 };

Buffer events_format(const Event *events, int count)
{
    Buffer payload = {0};
    for (int e = 0; e < count; e++) {
        bytes_put_number(&payload, (uint64_t)events[e].peer, AT_SIZE);
        bytes_put_number(&payload, (uint64_t)events[e].bytes, AT_TYPE - AT_SIZE);
        bytes_put_number(&payload, events[e].type, 1);
        bytes_put_number(&payload, events[e].sent, 1);
    }
    return payload;
}

bool events_read(const Buffer *payload, int party, int parties, Buffer *all)
{
    for (size_t at = 0; at + EVENT_BYTES <= payload->size; at += EVENT_BYTES) {
        const char *bytes = payload->data + at;
        uint64_t peer = bytes_get_number(bytes, AT_SIZE),
                 size = bytes_get_number(bytes + AT_SIZE, AT_TYPE - AT_SIZE),
                 type = bytes_get_number(bytes + AT_TYPE, 1);
        if (peer >= (uint64_t)parties || peer == (uint64_t)party || size > MAX_MESSAGE_BYTES ||
            type >= MESSAGE_TYPE_COUNT || type == MESSAGE_PERIOD)
            return false;
        Event event = {.party = party,
                       .peer = (int)peer,
                       .bytes = (int)size,
                       .type = (unsigned char)type,
                       .sent = bytes[AT_SENT] != 0,
                       .crossed = true};
        buffer_add(all, &event, sizeof event);
    }
    return payload->size % EVENT_BYTES == 0;
}
