/* One run on one rank: it hosts its parties, and afterwards does the observer's bookkeeping. */
#pragma once

#include "cli/job.h"
#include "report/run.h"

typedef struct {
    Settings settings;
    const char *folder;     /* for the parties' files and the result, or NULL */
    const char *comparison; /* a folder whose earlier contents this run outdates too, or NULL */
    bool progress;          /* on standard error */
    bool show_plans;        /* bring a small firm's plans to rank 0 */
    bool last;              /* the whole model is not needed again */
    Buffer *transcripts;    /* brings them to rank 0, one after another; or NULL */
} Request;

/* All ranks call this together. The run is complete on rank 0 alone, and only if job->failure stays
 * STATUS_OK. The caller frees it. */
Run host_run(Job *job, const Request *request);
