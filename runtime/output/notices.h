/* A division's warnings and errors may hold its private names, so they stay with it. On one host
 * its owner is the one who runs the job. Across hosts they go to a file beside its model, and the
 * launcher hears only that there is one. */
#pragma once

#include "runtime/job.h"

#define NOTICE_FILE "hierplan.log"

/* Passes on whatever `notice` holds, and empties it. `model` is the path of the division's file. */
void notices_deliver(Job *job, const char *division, const char *model, Error *notice);
