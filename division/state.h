/* The inside of a division, shared by division.c and turn.c. */
#pragma once

#include "division/division.h"
#include "division/problem.h"
#include "division/relay.h"

typedef enum {
    TURN_NONE,
    TURN_WAITING, /* for the remainders that its limits depend on */
    TURN_ASKING,  /* for goals */
    TURN_DECIDED, /* but some remainders have still to pass through */
} TurnStage;

struct Division {
    int number;
    char *name, *path;
    Part part;
    Post *post;
    double deadline;
    bool informed, stopped;
    Status verdict; /* of the whole run, once stopped */

    Proposer *first;  /* with its own costs */
    Proposer *second; /* with the tie-breaking costs, or NULL */

    TurnStage stage;
    Message turn; /* the last turn message */
    Relay relay;
    Problem *problem;
    Ending ending;

    double *x;  /* [columns] the plan, or NULL */
    Sparse use; /* of the plan */
};

/* Tells the central unit unless the solver succeeded, and returns whether it did. */
bool division_check(Division *division, LpStatus status);
/* Adopts a plan, and reports its cost and use. */
void division_report(Division *division, const double *x, Ending ending);
/* Solves for the given use of every resource. Returns whether it could. */
bool division_meet_use(Division *division, const Sparse *use);

/* These take a turn message, a remainder and goals. turn_begin takes over its message. */
void turn_begin(Division *division, Message *message);
void turn_hear_remainder(Division *division, const Message *message);
void turn_hear_goals(Division *division, const Message *message);
void turn_clear(Division *division);
