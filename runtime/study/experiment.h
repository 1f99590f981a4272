/* A simulation of one method or of all four, on the same changes. */
#pragma once

#include "runtime/host.h"

enum { MOST_SIMULATED = 6 }; /* four methods, and two of them with the lap */

typedef struct {
    Run observer; /* whose parties are copies, so that the others hear nothing of it */
    Run runs[MOST_SIMULATED];
    int count;
} Experiment;

/* Fills settings[MOST_SIMULATED] with the methods that the options leave, and returns how many. */
int experiment_methods(const Options *options, Settings *settings);
/* All ranks call this together, as for host_run. The request's settings are ignored. The caller
 * frees the experiment. */
void experiment_run(Job *job, Request request, Experiment *experiment);
/* On rank 0: STATUS_OK if every method lived to the last period. */
Status experiment_status(const Experiment *experiment);
void experiment_free(Experiment *experiment);
