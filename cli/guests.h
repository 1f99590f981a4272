/* The divisions that one rank hosts. Each is made when its invitation comes. */
#pragma once

#include "cli/job.h"
#include "division/division.h"

typedef struct {
    Job *job;
    Post *post;
    const char *folder;   /* the run folder, or NULL */
    bool last;            /* the whole model is not needed again */
    Division **divisions; /* by party; NULL if it is not here */
    bool *cleared;        /* by party: an earlier run's files are gone */
    int expected, invited, stopped;
} Guests;

/* Becomes the post's server. */
Guests *guests_create(Job *job, Post *post, const char *folder, bool last);
/* Serves until all have been told to stop. */
void guests_serve_to_end(Guests *guests);
void guests_free(Guests *guests);
