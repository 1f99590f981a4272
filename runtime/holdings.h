/* What the parties hold after a run: their plans and their transcripts. */
#pragma once

#include "runtime/guests.h"

/* Fills run->holdings for the parties on this rank. */
void holdings_keep(const Guests *guests, Run *run);
/* All ranks call this together. Rank 0 gets the others' plans, their transcripts, or both. */
void holdings_gather(Job *job, Run *run, bool plans, bool transcripts);
