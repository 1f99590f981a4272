/* One rank's share of a piece of work: the firm, the ranks, and how they agree on failure. */
#pragma once

#include "division/division.h"
#include "proto/transport.h"
#include "report/run/run.h"
#include "runtime/input.h"

/* The runtime prints nothing. It tells these, any of which may be NULL. */
typedef struct {
    /* With this rank's warnings, which are then forgotten; and its error, if it is the one to
     * speak. */
    void (*hear)(void *context, const Error *error, bool speaks);
    void (*after_setup)(void *context, const Run *run);
    /* Returns whether to go on. */
    bool (*after_round)(void *context, const Run *run, const Result *result);
    void (*after_variant)(void *context, const Run *run); /* in a comparison */
    /* In a meeting: */
    void (*say)(void *context, const char *line);
    void (*after_message)(void *context, const Event *event);
    bool (*confirm)(void *context, const char *code); /* whether to go on */
    bool (*wants_stop)(void *context);                /* from any thread */
    void *context;
} Watcher;

typedef struct Job {
    const Options *options;
    Transport transport;
    Input input;
    Watcher watcher;
    Error *error;   /* of this rank */
    Status failure; /* that the ranks have agreed on, and one of them has explained */
    double deadline;
    Names folders; /* the run folders that will be written */

    /* Set by job_prepare. */
    int parties;
    int *rank_of; /* by party */
    int *order;   /* that --order imposes, on rank 0 */
    bool one_host;
    bool stopped; /* on rank 0: by the watcher */

    /* In a meeting, which has no collectives; else NULL. */
    const Keyring *keyring;
    /* Brings all parties' events to rank 0. False if some are missing. */
    bool (*gather_events)(struct Job *job, const Post *post, Buffer *all);
} Job;

static inline bool job_is_meeting(const Job *job)
{
    return job->gather_events != NULL;
}

/* A line for the watcher. */
void job_say(const Job *job, const char *format, ...) PRINTF_LIKE(2);

/* All ranks call this together. Whether the watcher has asked for a stop. */
bool job_is_stopped(Job *job);

/* Starts the clock for --time-limit. */
void job_restart_clock(Job *job);
/* Until when a rank waits for the others. Rank 0 gives up first, so that it can say why. */
double job_patience(const Job *job);
/* All ranks call this together. False if any has an error; the lowest such rank speaks. */
bool job_agree(Job *job);
void job_close(Job *job);
