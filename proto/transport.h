/* Bytes between the processes of a job, which are its *ranks*. A transport is two tables of
 * functions. The carrier takes the parties' messages, and nothing else. All that the program needs
 * for itself travels by the collectives, which every rank must call in the same order.
 *
 * Waiting sleeps, and ends at a deadline. Once a collective has timed out, all later ones fail at
 * once.
 */
#pragma once

#include "common/base/buffer.h"

typedef struct Transport Transport;

typedef struct {
    /* Starts a new run: messages that were left over from the last one will not be received. */
    void (*next_run)(Transport *transport);
    /* Never blocks. Takes over the bytes. */
    void (*send)(Transport *transport, int rank, Buffer *bytes);
    /* Moves earlier sends along, for a rank that is about to be busy. */
    void (*flush)(Transport *transport);
    /* The next message from any rank. The caller frees it. */
    bool (*receive)(Transport *transport, Buffer *bytes, double deadline);
    void (*close)(Transport *transport);
} Carrier;

/* The functions below say what each does. */
typedef struct {
    bool (*settle)(Transport *transport, double deadline);
    bool (*least)(Transport *transport, int *value, double deadline);
    bool (*broadcast)(Transport *transport, void *bytes, size_t size, double deadline);
    bool (*gather)(Transport *transport, const void *bytes, size_t size, Buffer *all,
                   double deadline);
    bool (*scatter)(Transport *transport, const Buffer *shares, Buffer *mine, double deadline);
    bool (*on_one_host)(Transport *transport, double deadline);
} Collectives;

struct Transport {
    int rank, size;
    bool broken; /* some rank no longer answers */
    const Carrier *carrier;
    const Collectives *collectives; /* or NULL, for a process that keeps its books alone */
    void *state;
};

/* For a single process, which holds all parties. */
Transport transport_alone(void);

/* Waits until all ranks are here and all that they sent has left, dropping what arrives. */
bool transport_settle(Transport *transport, double deadline);
/* Finds the least of the ranks' values. */
bool transport_least(Transport *transport, int *value, double deadline);
/* Gives every rank the `count` numbers of rank 0. */
bool transport_broadcast(Transport *transport, int *numbers, int count, double deadline);
bool transport_broadcast_bytes(Transport *transport, void *bytes, size_t size, double deadline);
/* Appends all ranks' bytes, in order of rank, to rank 0's `all`. */
bool transport_gather(Transport *transport, const void *bytes, size_t size, Buffer *all,
                      double deadline);
/* Gives each rank its own of rank 0's shares[size]. */
bool transport_scatter(Transport *transport, const Buffer *shares, Buffer *mine, double deadline);
/* Whether all ranks run on rank 0's host. */
bool transport_on_one_host(Transport *transport, double deadline);
