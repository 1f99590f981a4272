/* The course of ADMM's rounds: when to restart, and whether they still get anywhere. */
#pragma once

#include "central/discovery/admm/clearing.h"

typedef struct {
    Clearing *clearing;
    int rounds, since_restart;
    int fresh_round;       /* the runs between restarts grow with the rounds since this one */
    double residual;       /* R, the root of the mean strain */
    double last_residual;  /* a round before */
    double first_residual; /* at the last restart */
    double fall;           /* the share of it that was left after the run before */
    double *anchor;        /* [rows] the prices there */
    double best;           /* the residual when it was last halved, */
    int best_round;        /* and the round of that */
} Course;

/* Takes the first round, at the inquiry's query. The caller frees the course in any case. */
Outcome course_begin(Course *course, Clearing *clearing, bool costless);
/* Whether the next round will restart. */
bool course_restarts(const Course *course);
Outcome course_take_round(Course *course);
/* sum dv^2 s, of the prices since the last restart. Compare it with clearing->travel. */
double course_price_travel(const Course *course);
bool course_has_stalled(const Course *course);
void course_free(Course *course);
