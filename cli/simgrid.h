/* A run replayed by SimGrid's smpirun, on a platform with topology and contention. */
#pragma once

#include "proto/record/ledger.h"

/* The events stand party by party. A host of speed 1Gf computes as fast as the one that ran them.
 */
bool simgrid_predict(const char *platform, const Event *events, int count, int parties,
                     Duration *duration, Error *error);
