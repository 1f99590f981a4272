/* The host's socket: where it listens, and how it knows who speaks. */
#pragma once

#include "proto/net/station.h"
#include "proto/seal/seal.h"

/* As HubTerms has them. */
typedef struct {
    const char *listen, *address;
} Place;

/* Raises the limit on open files to what so many divisions need, or says that it cannot. */
bool listening_make_room(int divisions, Error *error);
/* Makes the station a CURVE server. Returns the address for the divisions to dial, or NULL after a
 * failure. *bound is then where it listens, with the port that it got. The caller frees both. */
char *listening_start(Station *station, const KeyPair *keys, Place place, char **bound);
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
