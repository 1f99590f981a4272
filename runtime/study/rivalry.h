/* Column generation beside Newton's discovery. On a firm that needs the second, the first may take
 * hours, so in a comparison or a simulation it gets a budget. */
#pragma once

#include "runtime/host.h"

typedef struct {
    bool needs_newton; /* a run of this firm has chosen Newton's discovery */
    bool stopped;      /* column generation has spent its budget */
    Budget budget;
} Rivalry;

/* All ranks call this together, after each run. */
void rivalry_note(Job *job, const Run *run, Rivalry *rivalry);
/* Gives the settings their budget, if they need one. False if the run is to be left out: it could
 * only repeat an earlier one. */
bool rivalry_admits(const Rivalry *rivalry, Settings *settings);
