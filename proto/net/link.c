#include "proto/net/link.h"

#include "common/base/memory.h"

/* A frame is its kind, its number or the count of those sent, the count received, and a payload. */
enum { NUMBER_BYTES = 8, HEAD_BYTES = 1 + 2 * NUMBER_BYTES };

/* Beats that have waited out a broken connection come all at once. One request serves them all. */
#define ASK_SECONDS 0.5

void bytes_put_number(Buffer *out, uint64_t number, int bytes)
{
    while (bytes-- > 0)
        buffer_add(out, &(unsigned char){(unsigned char)(number >> 8 * bytes)}, 1);
}

uint64_t bytes_get_number(const char *at, int bytes)
{
    uint64_t number = 0;
    for (int b = 0; b < bytes; b++)
        number = number << 8 | (unsigned char)at[b];
    return number;
}

static Buffer start_frame(const Link *link, FrameKind kind)
{
    Buffer frame = {0};
    bytes_put_number(&frame, kind, 1);
    bytes_put_number(&frame, link->sent, NUMBER_BYTES);
    bytes_put_number(&frame, link->received, NUMBER_BYTES);
    return frame;
}

Buffer frame_format(FrameKind kind, const Buffer *payload)
{
    Buffer frame = start_frame(&(Link){0}, kind);
    buffer_add(&frame, buffer_text(payload), payload->size);
    return frame;
}

void link_send(Link *link, FrameKind kind, const Buffer *payload)
{
    size_t done = 0;
    do {
        size_t rest = payload->size - done, size = rest < PIECE_BYTES ? rest : PIECE_BYTES;
        link->sent++;
        Buffer frame = start_frame(link, size < rest ? FRAME_PIECE : kind);
        buffer_add(&frame, buffer_text(payload) + done, size);
        APPEND(link->kept, link->kept_count, frame);
        link->transmit(link->context, &frame);
        done += size;
    } while (done < payload->size);
}

static void signal_peer(Link *link, FrameKind kind)
{
    Buffer frame = start_frame(link, kind);
    link->transmit(link->context, &frame);
    buffer_free(&frame);
}

void link_beat(Link *link)
{
    signal_peer(link, FRAME_BEAT);
}

static void forget_acknowledged(Link *link, uint64_t acknowledged)
{
    uint64_t open = link->sent - acknowledged;
    if (open >= (uint64_t)link->kept_count)
        return;
    int done = link->kept_count - (int)open;
    for (int k = 0; k < done; k++)
        buffer_free(&link->kept[k]);
    link->kept_count -= done;
    memmove(link->kept, link->kept + done, (size_t)link->kept_count * sizeof *link->kept);
}

static void ask_again(Link *link, double now)
{
    if (now < link->asked_at + ASK_SECONDS)
        return;
    link->asked_at = now;
    signal_peer(link, FRAME_AGAIN);
}

static FrameKind take_payload(Link *link, FrameKind kind, const char *bytes, size_t size,
                              Buffer *payload)
{
    link->received++;
    if (link->pieces.size + size > MAX_PAYLOAD_BYTES)
        return FRAME_UNSOUND;
    buffer_add(&link->pieces, bytes, size);
    if (kind == FRAME_PIECE)
        return FRAME_NOTHING;
    *payload = link->pieces;
    link->pieces = (Buffer){0};
    return kind;
}

FrameKind link_hear(Link *link, const char *frame, size_t size, double now, Buffer *payload)
{
    if (size < HEAD_BYTES || (unsigned char)frame[0] > FRAME_END)
        return FRAME_UNSOUND;
    FrameKind kind = (FrameKind)frame[0];
    uint64_t number = bytes_get_number(frame + 1, NUMBER_BYTES),
             acknowledged = bytes_get_number(frame + 1 + NUMBER_BYTES, NUMBER_BYTES);
    if (acknowledged > link->sent)
        return FRAME_UNSOUND;
    link->heard_at = now;
    forget_acknowledged(link, acknowledged);
    if (kind == FRAME_KNOCK || kind == FRAME_REFUSAL) {
        buffer_add(payload, frame + HEAD_BYTES, size - HEAD_BYTES);
        return kind;
    }
    if (kind >= FRAME_PIECE && number == link->received + 1)
        return take_payload(link, kind, frame + HEAD_BYTES, size - HEAD_BYTES, payload);
    for (int k = 0; kind == FRAME_AGAIN && k < link->kept_count; k++)
        link->transmit(link->context, &link->kept[k]);
    if (number > link->received)
        ask_again(link, now);
    return FRAME_NOTHING;
}

void link_free(Link *link)
{
    forget_acknowledged(link, link->sent);
    free(link->kept);
    buffer_free(&link->pieces);
}
