/* One run on one rank: it hosts its parties, and afterwards does the observer's bookkeeping. */
#pragma once

#include "runtime/job.h"

typedef struct {
    Settings settings;
    bool trace;        /* keep the parties' transcripts */
    bool show_plans;   /* on one host, bring all plans to rank 0 */
    bool show_traces;  /* and the transcripts */
    bool keep_periods; /* each party holds its plan and its changes for each period */
    bool observes;     /* the observer may add up the divisions' costs under seal too */
    bool keep_margins; /* and its slacks, shadow prices and reduced costs */
} Request;

/* All ranks call this together. Each gets its own parties' party_outputs. The rest is on rank 0
 * alone, and all of it only if job->failure stays STATUS_OK. The caller frees the run. A job's
 * first run may give up a cut that hierplan chose, and then changes the firm. */
Run host_run(Job *job, Request request);
