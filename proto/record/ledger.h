/* The count of all communication. Each rank notes what its parties send and take in, and the notes
 * are brought together after the protocol has ended. */
#pragma once

#include "proto/message.h"

typedef struct {
    int party, peer, bytes;
    unsigned char type;
    bool sent;    /* by `party`; else taken in by it */
    bool crossed; /* from one rank to another */
    char padding;
    float computing; /* in a traced run: the seconds that `party` computed since its last event */
} Event;

typedef struct {
    long long messages, bytes;
} Tally;

/* All messages of one type from one party to another. */
typedef struct {
    int from, to;
    MessageType type;
    Tally tally;
} Flow;

/* A party's link carries one message at a time. */
typedef struct {
    double latency;   /* seconds */
    double bandwidth; /* bytes a second, or INFINITY */
} Network;

typedef struct {
    Tally total, phases[PHASE_COUNT];
    long long mpi_bytes, central_bytes;
    int longest_chain;      /* of messages, each sent after the one before it was taken in */
    double network_seconds; /* along the critical path, with no time for computing */
    bool complete;          /* else some rank was lost, and this is the central unit's view */
    Flow *flows;            /* by sender, receiver and type */
    int flow_count;
    Tally *periods; /* of a simulation; the first is the plan, with the set-up and the stop */
    double *period_starts; /* [period_count] on the network's clock */
    int period_count;
} Ledger;

/* Each party's events must stand in the order in which they happened. */
Ledger ledger_summarise(const Event *events, int count, int parties, bool complete,
                        Network network);
void ledger_free(Ledger *ledger);

/* The seconds along a critical path, by what they were spent on. */
typedef struct {
    double central, divisions, network;
} Duration;

static inline double duration_total(Duration duration)
{
    return duration.central + duration.divisions + duration.network;
}

/* The run's time with a host for each party, computing included. False if the events do not fit
 * together. */
bool ledger_predict(const Event *events, int count, int parties, Network network,
                    Duration *duration);
