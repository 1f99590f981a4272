/* A meeting: a run in which each party has started its own process, and trusts no other. One hosts,
 * and the others join. */
#pragma once

#include "runtime/host.h"

/* Each begins with a job that has no transport yet, and ends as host_run does. */

/* The job's input is a firm, of which only the central unit's part is needed. */
Run meeting_host(Job *job, Request request);
/* The job's input holds one part, as its first. The run has that division's outputs and its
 * verdict, and no other result. */
Run meeting_join(Job *job, Request request);

/* For one who has joined, and is being asked to confirm: false if the meeting has ended meanwhile.
 */
bool meeting_is_on(Job *job);
