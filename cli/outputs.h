/* What a rank keeps of a run, on disk and for display. */
#pragma once

#include "cli/guests.h"
#include "cli/host.h"

/* One run on one rank. */
typedef struct {
    Job *job;
    const Request *request;
    Post post;
    Guests *guests;
    Run run;
    bool show_plans;
    Buffer plans, transcripts; /* of this rank's parties, for rank 0 */
} Host;

/* All ranks call this together: each writes its own parties' plans and transcripts. False if any
 * could not, and then none are left. */
bool outputs_keep(Host *host);
/* On rank 0, once the ledger is complete. */
void outputs_write_result(const Host *host);
/* Removes this rank's files from the run folder. */
void outputs_clear(const Host *host);
