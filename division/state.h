/* The inside of a division. */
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
    const Part *part;
    Desk desk;
    bool informed, stopped;
    Status verdict; /* of the whole run, once stopped */

    Proposer *first;      /* with its own costs */
    Proposer *second;     /* with the tie-breaking costs, or NULL */
    double *second_costs; /* [columns] once they have been needed */

    TurnStage stage;
    Message orders; /* the last turn message */
    Relay relay;
    Problem *problem;
    Ending ending;

    double *x;  /* [columns] the plan, or NULL */
    Sparse use; /* of the plan */
};
