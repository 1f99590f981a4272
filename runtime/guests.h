/* The divisions that one rank hosts. Each is made when its invitation comes. */
#pragma once

#include "division/division.h"
#include "runtime/job.h"

typedef struct {
    Job *job;
    Post *post;
    Division **divisions; /* by party; NULL if it is not here */
    bool may_disclose;    /* by this rank's own settings, and never by a message */
    Error notice;         /* what the division at work has to tell its owner */
    int expected, stopped;
} Guests;

/* Becomes the post's server. */
Guests *guests_create(Job *job, Post *post);
/* Serves until all have been told to stop. */
void guests_serve_to_end(Guests *guests);
void guests_free(Guests *guests);
