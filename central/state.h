/* The inside of the central unit, and its ways of talking to a division. Divisions count from 0
 * here. A function that returns false has ended the run, and has left the reason in the result. */
#pragma once

#include "central/central.h"

/* Prices are heard twice over: those of the firm's costs, and those that break ties. */
typedef enum { STAGE_FIRST, STAGE_TIES, STAGE_COUNT } Stage;

/* What the central unit knows of one division. */
typedef struct {
    int *rows, row_count;       /* the shared row behind each of its resources */
    double *heard[STAGE_COUNT]; /* [row_count] the prices that it holds */
    Message report;             /* its last, for the check */
    Part part;                  /* its model, if it has disclosed that */
    Seed key;                   /* its public key, under seal */
    double work_from_scratch;   /* of its first solve, if that is long */
} Member;

typedef struct {
    Firm *firm;
    Program program; /* the firm's, as a minimisation */
    const Settings *settings;
    Post *post;
    double deadline;
    Progress progress;
    Member *members;
    int count;
    Budget budget;
    double first_work; /* of the last search for the firm's own prices */
    double work;       /* so far, against the budget */
    Result result;
    struct Plan *incumbent;  /* or NULL */
    struct Party *own_party; /* where ADMM found the last plan, or NULL */
    int mask_shift;          /* of the standing turns */
    int last_period;         /* that any division's changes list */
    bool interrupted;        /* a division failed to answer, so the exchange cannot go on */
    bool lacks_specks;       /* some division plans without its own (common/model/specks.h) */
    bool overflowed;         /* under seal: an amount was too large for a term */
    int serial;              /* under seal: of the last sum */
    Report summed; /* under seal: the sum of the last reports, but for their cost and use */
} Central;

static inline bool is_sealed(const Central *central)
{
    return central->settings->sealed;
}

/* A cost of the minimisation, with the firm's constant. */
static inline double central_total(const Central *central, double cost)
{
    return cost + model_sign(&central->firm->model) * central->firm->model.constant;
}

/* The master has a pool of proposals for each division. Under seal the firm answers as one
 * division, and there is one pool. */
static inline int pool_count(const Central *central)
{
    return is_sealed(central) ? 1 : central->count;
}

static inline int pool_of(const Central *central, int d)
{
    return is_sealed(central) ? 0 : d;
}

/* Ends the run with a verdict, unless it has one. */
void central_conclude(Central *central, Status status, const char *format, ...) PRINTF_LIKE(3);
#define conclude(...) (central_conclude(__VA_ARGS__), false)
bool conclude_out_of_time(Central *central);
bool conclude_unsound(Central *central, int d, MessageType type);
bool conclude_stopped(Central *central); /* at its budget */
/* Each of these takes those at fault, the rows with their weights, and frees them. */
bool conclude_infeasible_divisions(Central *central, Labels divisions);
bool conclude_infeasible_rows(Central *central, Sparse rows);
bool conclude_unbounded(Central *central, Labels divisions, Labels own_activities);
/* Takes back a verdict that is no proof of anything. False if the run cannot go on. */
bool retract(Central *central);
/* Adds to the account of what was done about rounding. */
void note_recovery(Central *central, const char *text);
/* The same, when one method has needed another's help. That is counted. */
void note_fallback(Central *central, const char *text);

const char *member_name(const Central *central, int d);

/* Sends the message, and frees it. */
void tell(Central *central, int d, Message message);
/* Waits for a message of one of the types, which are given as bits. The caller frees it. */
bool hear(Central *central, int d, uint64_t types, Message *message);
#define ONLY(type) (UINT64_C(1) << (type))

/* The prices v[shared rows] that a division does not hold yet. They count as told. */
Sparse member_news(Member *member, Stage stage, const double *v);
/* The same, but a price that is a short step from the one that it holds goes as that step. */
Query member_query(Member *member, Stage stage, const double *v);
/* Renumber a vector between shared rows and a division's resources. The caller frees the result. */
Sparse member_to_shared(const Member *member, const Sparse *own);
Sparse member_from_shared(const Member *member, const Sparse *shared);
Proposal member_shares(const Member *member, const Proposal *own);
