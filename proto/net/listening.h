/* The host's socket: where it listens, and how it knows who speaks. */
#pragma once

#include "proto/net/station.h"
#include "proto/seal/seal.h"

/* Makes the station a CURVE server. Returns the address for the divisions to dial, which the caller
 * frees, or NULL after a failure. The arguments are those of HubTerms. */
char *listening_start(Station *station, const KeyPair *keys, const char *listen,
                      const char *address);
/* Answers ZeroMQ's question about a new connection. */
void listening_note_key(Station *station);

typedef struct {
    Buffer route; /* by which the socket knows the connection. The client chose it: it proves
                     nothing */
    Seed key;     /* that the client has proved to hold */
    Buffer frame;
} Arrival;

/* False if nothing has come. The caller frees the arrival's buffers. */
bool listening_receive(Station *station, Arrival *arrival);
void listening_send(Station *station, const Buffer *route, const Buffer *frame);
