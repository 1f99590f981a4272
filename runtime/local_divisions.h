/* The divisions that one rank hosts. Each is made when its invitation comes. */
#pragma once

#include "division/division.h"
#include "runtime/job.h"

typedef struct {
    Job *job;
    Post *post;
    Division **divisions; /* by party; NULL if it is not here */
    Settings
        settings; /* by which this rank was started. No message can make a division disclose. */
    bool keeps_history, proofreads;
    bool keeps_margins, keeps_books, traces_demand;
    Part claimed; /* by the division with --claim, if that is here */
    int claimant; /* its party, or 0 */
    Error notice; /* what the division at work has to tell its owner */
    int expected, stopped;
} LocalDivisions;

/* Becomes the post's server. */
LocalDivisions *local_divisions_create(Job *job, Post *post);
/* Serves until all have been told to stop. */
void local_divisions_serve_to_end(LocalDivisions *local);
/* In a meeting: all that the one division knows of the end. */
void local_divisions_take_verdict(const LocalDivisions *local, Result *result);
void local_divisions_free(LocalDivisions *local);
