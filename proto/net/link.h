/* A link between the host and one division, over a connection that may drop and return.
 *
 * Frames are numbered, and each is kept until the other end has acknowledged it. Both ends beat: a
 * beat says how many frames have been sent. One who has had fewer asks for the rest again, and what
 * comes twice is passed over. So nothing is lost and nothing is repeated. */
#pragma once

#include "common/base/buffer.h"

#include <stdint.h>

/* docs/protocol.md describes each. */
typedef enum {
    /* These have no number. */
    FRAME_KNOCK,
    FRAME_REFUSAL,
    FRAME_BEAT,
    FRAME_AGAIN,
    /* These have. */
    FRAME_PIECE, /* of a payload that a later frame ends */
    FRAME_NEWS,
    FRAME_ROSTER,
    FRAME_MESSAGE,
    FRAME_RELAY,
    FRAME_EVENTS,
    FRAME_END,
    /* And these are what link_hear makes of the others. */
    FRAME_NOTHING,
    FRAME_UNSOUND,
} FrameKind;

enum {
    MEETING_VERSION = 1,
    PIECE_BYTES = 8 << 10, /* so that beats get through on a slow line */
    MAX_FRAME_BYTES = 4 << 20,
    MAX_PAYLOAD_BYTES = 256 << 20,
};

typedef struct {
    void (*transmit)(void *context, const Buffer *frame); /* may lose it */
    void *context;
    uint64_t sent, received;
    Buffer *kept; /* the last frames that were sent */
    int kept_count;
    Buffer pieces;
    double heard_at, asked_at;
} Link;

/* A frame without a number, for one who has no link. */
Buffer frame_format(FrameKind kind, const Buffer *payload);

void link_send(Link *link, FrameKind kind, const Buffer *payload);
void link_beat(Link *link);
/* Takes in a frame. If that completes something for the caller, it returns the kind, and the caller
 * frees *payload. */
FrameKind link_hear(Link *link, const char *frame, size_t size, double now, Buffer *payload);
void link_free(Link *link);

/* Whole numbers on the wire have the most significant byte first. */
void bytes_put_number(Buffer *out, uint64_t number, int bytes);
uint64_t bytes_get_number(const char *at, int bytes);
