/* The inside of a division. */
#pragma once

#include "division/delegation/problem.h"
#include "division/delegation/relay.h"
#include "division/division.h"

typedef enum {
    TURN_NONE,
    TURN_WAITING, /* for the remainders that its limits depend on */
    TURN_ASKING,  /* for goals */
    TURN_DECIDED, /* but some remainders have still to pass through */
} TurnStage;

/* What a division keeps in order to live through periods. */
typedef struct {
    const Part *original;
    Part part;         /* as it is now; only its program is its own */
    bool is_swept;     /* that part lacks the specks of the original */
    int period;        /* 0 during the first plan */
    MessageType order; /* the kind of its standing instructions, or MESSAGE_INVITE for none */
    Sparse numbers;    /* its goals or its weights */
    double *costs;     /* [columns] under which it got weights, or NULL */
    bool repeating;    /* it is acting on them, and asks for nothing */
    bool changed;      /* since it got them */
    double **history;  /* each past period's plan, or NULL */
    int history_count;
    Margins margins;      /* at the first plan's prices */
    double *first_prices; /* the revised prices of the first plan */
} Life;

struct Division {
    int number;
    char *name, *path;
    const Part *part;
    Desk desk;
    bool informed, stopped;
    bool declined;     /* it takes no part, and waits only for the stop */
    Sparse admm_costs; /* of its plan in each of ADMM's rounds, for an observer */
    Pivots pivots;
    bool is_near;
    bool keeps_plan; /* although a limit stopped the run */
    Status verdict;  /* of the whole run, once stopped */

    Proposer *first;  /* with its own costs */
    Proposer *second; /* with the tie-breaking costs, or NULL */

    double *second_costs; /* [columns] once they have been needed */

    TurnStage stage;
    Message orders; /* the last turn message */
    Relay relay;
    Problem *problem;
    Ending ending;

    double *x;  /* [columns] the plan, or NULL */
    Sparse use; /* of the plan */

    Life life;
    struct Sealed *sealed; /* NULL in an open run */
};

/* The proposer that discovery now speaks to. */
static inline Proposer *division_proposer(const Division *division)
{
    return division->second ? division->second : division->first;
}
