/* The host's end of a meeting: one ZeroMQ ROUTER with CURVE, to which the divisions dial. It
 * carries the central unit's messages, and relays those between divisions without being able to
 * read them. */
#pragma once

#include "proto/net/door.h"
#include "proto/net/station.h"

typedef struct {
    const char *listen;  /* HOST:PORT, or NULL for a free port on loopback */
    const char *address; /* that the divisions dial, if that differs; perhaps without the port */
    const char *invitations; /* the folder */
    bool standing;
    const char *revoke, *terms, *facts; /* as the options have them, or NULL */
    bool sealed;
    const char *needs_open; /* as in a Door */
    bool needs_models;
} HubTerms;

/* Listens, writes the invitations, waits until every division has joined, and hands out the roster.
 * The central unit is rank 0, and division j rank j. The caller closes the transport in any case.
 */
bool hub_open(Firm *firm, HubTerms terms, Owner owner, double deadline, Transport *transport);
const Roster *hub_roster(const Transport *transport);
/* As partners_count gives it. */
const int *hub_touchers(const Transport *transport);
/* After the run: appends the divisions' events. False if some did not come. */
bool hub_gather_events(Transport *transport, Buffer *all, double deadline);
