/* The remaining resources on their way through one division. */
#pragma once

#include "proto/post.h"

typedef struct {
    int party;
    const Turn *turn; /* the central unit's instructions */
    Sparse remainder; /* what has arrived, by the central unit's numbers */
    Masked masked;    /* or that, if it is masked */
    bool is_void;
    int *sources; /* the parties to hear from: first those on which the division's limits depend */
    int source_count, needed, heard;
} Relay;

/* Whether a turn message is sound for this party. */
bool relay_accepts(const Turn *turn, int party, int parties);
Relay relay_open(const Turn *turn, int party);
/* The party whose remainder is due next, or CENTRAL once all have come. */
int relay_awaits(const Relay *relay);
void relay_hear(Relay *relay, const Remainder *remainder);
/* What remains of one of the division's resources. */
double relay_remainder(const Relay *relay, int resource);
/* Sends on what remains after this division's use. */
void relay_pass_on(Relay *relay, const Sparse *use, Post *post);
void relay_close(Relay *relay);
