/* Which rank hosts which party. */
#pragma once

#include "runtime/job.h"

/* All ranks call this together, once rank 0 has its input, or every rank what it brought.
 * Afterwards each holds the parts of its own divisions, or knows where to read them. */
bool job_prepare(Job *job);

/* The same, to go on with the whole model as one division. */
bool job_fall_back(Job *job);

/* For a meeting, in place of job_prepare: what --order imposes, and a rank for each party. */
void job_read_order(Job *job);
void job_place_apart(Job *job);
