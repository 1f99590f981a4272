/* Bytes between ranks, over MPI. A single process has a transport too, which never starts MPI.
 *
 * Point-to-point traffic carries the parties' messages and nothing else. All that the program needs
 * for itself travels by the collectives, which every rank must call in the same order. Waiting
 * sleeps, and ends at a deadline; once a collective has timed out, all later ones fail at once. */
#pragma once

#include "common/base/buffer.h"

typedef struct {
    int rank, size;
    int launched; /* how many processes a launcher says that it started, or 0 */
    bool broken;  /* some rank no longer answers */
    struct Channel *channel;
} Transport;

/* Whether mpirun, srun or the like started this process. */
bool transport_was_launched(void);
/* This process's rank as the launcher gave it, known before MPI starts; 0 without a launcher. */
int transport_launched_rank(void);
/* Whether the launcher started more processes than are in this one's world. If so, *size says how
 * many. */
bool transport_is_stranded(const Transport *transport, int *size);
/* For one process; or for the launcher's world, for which it starts MPI and later ends it. */
Transport transport_open(bool use_mpi);
/* Over a duplicate of the caller's MPI_Comm, given by its address. */
bool transport_adopt(const void *communicator, Transport *transport, Error *error);
void transport_close(Transport *transport);

/* Starts a new run: messages that were left over from the last one will not be received. */
void transport_next_run(Transport *transport);
/* Never blocks. Takes over the bytes. */
void transport_send(Transport *transport, int rank, Buffer *bytes);
/* Moves earlier sends along, for a rank that is about to be busy. */
void transport_flush(Transport *transport);
/* The next message from any rank. The caller frees it. */
bool transport_receive(Transport *transport, Buffer *bytes, double deadline);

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
