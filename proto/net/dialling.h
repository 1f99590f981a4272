/* A division's connection to the host: it dials, dials again, and knows why it gets no answer. */
#pragma once

#include "proto/net/invitation.h"
#include "proto/net/station.h"

typedef struct {
    const Invitation *invitation;
    char *endpoint;
    const char *unresolved; /* why the host's name gave no address, or NULL */
    double down_at;         /* since when ZeroMQ has made no move to connect, or 0 */
    int failed_handshakes;  /* in a row */
    bool has_greeted;       /* what answers there has shown itself to be ZeroMQ */
} Dialler;

/* The caller frees the endpoint in any case. */
bool dialler_start(Dialler *dialler, Station *station, const Invitation *invitation);
/* Takes in ZeroMQ's events. False once it is clear that the host has another key. */
bool dialler_hear(Dialler *dialler, Station *station);
/* At each beat. */
void dialler_tend(Dialler *dialler, Station *station);
