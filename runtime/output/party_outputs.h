/* What the parties hold after a run: their plans and their transcripts. */
#pragma once

#include "runtime/local_divisions.h"

/* Fills run->party_outputs for the parties on this rank. */
void party_outputs_keep(const LocalDivisions *local, Run *run);
/* All ranks call this together. Rank 0 gets the others' plans, their transcripts, or both. */
void party_outputs_gather(Job *job, Run *run, bool plans, bool transcripts);
