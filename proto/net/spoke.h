/* A division's end of a meeting: one ZeroMQ DEALER with CURVE. It makes its own keys, and only
 * dials out. What it sends to another division is boxed, and goes by way of the host. */
#pragma once

#include "proto/net/door.h"
#include "proto/net/invitation.h"
#include "proto/net/station.h"
#include "proto/record/ledger.h"

typedef struct {
    const Invitation *invitation;
    const Part *part;
    const char *path;  /* of its model, for messages */
    const char *facts; /* as a Knock has them */
    bool allows_open, allows_disclosure;
} SpokeTerms;

/* Knocks, and waits for the roster. The transport's rank is then the division's number. The caller
 * closes the transport in any case. */
bool spoke_open(SpokeTerms terms, Owner owner, Transport *transport);
const Roster *spoke_roster(const Transport *transport);
/* The division's resources that no other touches, as the host has them. */
typedef struct {
    bool are_known;
    Labels rows, balances;
} LoneRows;

const LoneRows *spoke_lone_rows(const Transport *transport);
/* False if the meeting has ended, and the owner's error then says why. */
bool spoke_is_on(Transport *transport);
const KeyPair *spoke_seal_keys(const Transport *transport);
/* After the stop. A division that closes without this ends the run for all. */
void spoke_tell_events(Transport *transport, const Event *events, int count);
