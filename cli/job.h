/* One rank's share of `run` or `compare`: starting, reading, placing parties on
 * ranks and ending. */
#pragma once

#include "cli/input.h"
#include "proto/transport.h"

typedef struct {
    const Options *options;
    Transport transport;
    Input input;
    int parties;
    int *rank_of; /* by party */
    int *order;   /* that --order imposes, on rank 0 */
    bool one_host;
    double deadline;
    Error *error;   /* of this rank */
    Status failure; /* that the ranks have agreed on, and one of them has explained */
    Buffer *output; /* for standard output, on rank 0 */
} Job;

/* Calls `work` on every rank, after launching the ranks if nobody has. Returns the exit status. */
Status job_main(const Options *options, Status (*work)(Job *job), Buffer *output, Error *error);

/* Starts the clock for --time-limit. */
void job_restart_clock(Job *job);
/* Until when a rank waits for the others. Rank 0 gives up first, so that it can say why. */
double job_patience(const Job *job);
/* All ranks call this together. False if any has an error; the lowest such rank prints its own. */
bool job_agree(Job *job);
