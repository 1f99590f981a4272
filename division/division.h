/* One division, as a state machine that messages drive. It holds its own model and nothing else. */
#pragma once

#include "common/model/model.h"
#include "common/model/schedule.h"
#include "proto/post.h"

typedef struct Division Division;

/* Keys that were made and made known before the run, so that the owners could compare them. */
typedef struct {
    KeyPair own;
    const Seed *public_keys; /* by party */
    Names *bare; /* the resources on which its owner knows that it has no partner, or NULL */
} Keyring;

/* What a division is given to work with. */
typedef struct {
    Post *post;
    Error *owner; /* for errors and warnings, which may hold private names */
    double deadline;
    double most_work;  /* on proposals; 0 for no limit */
    bool may_disclose; /* its owner has agreed to an informed central unit */
    bool proofreads;   /* it warns of slips in its file */
    Schedule schedule; /* its own changes, in a simulation; it takes this over */
    bool simulates, keeps_history, keeps_margins;
    bool insists_on_seal;   /* its owner allows no open figure */
    const Keyring *keyring; /* or NULL */
} Desk;

/* The part must outlive the result. `path` names its file in messages. */
Division *division_create(const Message *invitation, const Part *part, const char *path, Desk desk);
void division_free(Division *division);

/* Answers the invitation. */
void division_join(Division *division, const Invite *invite);
/* Answers it for a division whose model could not be read. */
void division_decline(Division *division);
/* Deals with all the mail that it can. */
void division_serve(Division *division);
bool division_has_stopped(const Division *division);
Status division_verdict(const Division *division);

bool division_is_near(const Division *division);
/* The cost of its plan in each of ADMM's rounds for the firm's own prices. No message holds these.
 */
const Sparse *division_admm_costs(const Division *division);

/* The simplex method's pivots, by the part of the run in which the division made them. */
typedef struct {
    long long opening; /* before it has a point from Newton's steps or ADMM, if it ever does */
    long long proof;   /* of that point */
    long long ties;    /* in breaking them */
    long long turn;    /* in acting on its instructions */
    long long tie_test;
} Pivots;

Pivots division_pivots(const Division *division);
/* For the division's owner, after the run. */
const char *division_name(const Division *division);
const char *division_path(const Division *division);
const Model *division_model(const Division *division);
/* Whether the run left a plan; if so, fills both arrays, by column. Prices are in the model's
 * sense, and carry no charge for settled rows. */
bool division_plan(const Division *division, double *value, double *revised_price);

/* What was true at the margin of the first plan, if the desk asked for it. The arrays may be NULL.
 */
typedef struct {
    double *prices; /* [resources] v, of the minimisation */
    double *duals;  /* [columns, then private rows] reduced costs and shadow prices, in the model's
                       sense */
    Labels roles;
    Sparse goals;
} Margins;

Margins division_margins(const Division *division);
/* As it was before any period changed it. */
const Part *division_first_part(const Division *division);

/* After a simulation that kept its history: the plan of a period from 1 on, by column, or NULL. */
const double *division_period_plan(const Division *division, int period);
int division_periods(const Division *division);
/* What changed in them. The caller frees it. */
Schedule division_changes(const Division *division);
