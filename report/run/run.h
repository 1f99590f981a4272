/* One finished run, and the ways to show it. */
#pragma once

#include "common/input/formats/json.h"
#include "common/model/model.h"
#include "common/model/result.h"
#include "common/model/schedule.h"
#include "common/model/settings.h"
#include "proto/record/ledger.h"

#define RESULT_FORMAT 1

/* The accounts of a division with --claim, by its true model. */
typedef struct {
    bool is_known;
    bool breaks_row; /* the plan breaks a true private row or bound, or uses other amounts than it
                        said */
    double result, profit;
} Truth;

/* What one party holds after a run. It is empty where the party is on another rank. */
typedef struct {
    char *name;
    Names variables;
    double *value, *revised_price; /* [variables], or NULL without a plan */
    Names rows;                    /* a division's private rows, with these: */
    double *duals;                 /* [variables and rows] as Margins has them, or NULL */
    double **periods; /* its plan in each period of a simulation, or NULL where it had none */
    int period_count;
    Buffer changes; /* of its data in them, as CSV */
    Buffer transcript, times;
    Buffer margins, market, accounts, trade; /* as their files have them */
    Buffer statement;                        /* in a meeting: its books for people, */
    json_t *books;                           /* and for programs */
    Truth truth;
    Buffer provenance; /* of a division that read its own file */
    bool is_local;     /* it was hosted here, and not just gathered for display */
} PartyOutput;

typedef struct Run {
    const char *model; /* as the user named it */
    const Firm *firm;
    Settings settings;
    int ranks;
    const int *rank_of; /* by party */
    bool isolated;      /* each rank read only its own parties' files */
    Network network;
    double seconds;
    Result result;
    Ledger ledger;
    PartyOutput *party_outputs; /* by party */
    int parties;
    json_t *provenance;         /* the release, the options, and this party's own inputs */
    bool has_all_plans;         /* those of other ranks have been gathered */
    const struct Run *observer; /* of a simulation: the run that found each period's optimum */
} Run;

void party_output_free(PartyOutput *party_output);
void run_free(Run *run);
/* Whether a firm is small enough to be shown in full. */
bool firm_is_small(const Firm *firm);
const char *run_party_name(const Run *run, int party);
/* A short name for the method and its variant, fit for a folder. The caller frees it. */
char *run_label(const Settings *settings);
/* Its name, or "near" for a plan that is only within --gap. */
const char *run_status(const Run *run);
/* The status in a word, or "stopped" for a discovery that spent its budget. */
const char *run_outcome(const Run *run);
/* The name of what found the plan, or NULL under an informed central unit. */
const char *run_discovery(const Run *run);
/* A cost or a price of the minimisation, in the model's own sense. */
double run_in_sense(const Run *run, double value);
/* The same for a total, with the constant. */
double run_total(const Run *run, double value);
Range run_bounds(const Run *run, Range bounds);
int run_tie_break_rounds(const Run *run);
/* Divisions that were told no number to obey. */
int run_undictated_divisions(const Run *run);
/* The same, but none under weights. */
int run_free_divisions(const Run *run);
/* How often a division was told that a row is its to close. */
int run_roles(const Run *run);
int run_remembered(const Run *run);
/* Whether the divisions reported plans. */
bool run_has_plans(const Run *run);
/* The same, or a limit stopped the run and they hold the best plan so far. */
bool run_holds_plans(const Run *run);
/* Of that plan: by what share of its objective the optimum might be better, or NAN. */
double run_best_gap(const Run *run);
bool run_has_network(const Run *run);

/* docs/formats.md describes the keys. The caller releases the result. */
json_t *run_json(const Run *run);
/* What a division that has joined knows of the run. */
json_t *party_json(const Run *run, const PartyOutput *own);
json_t *run_by_row(const Run *run, const Sparse *vector);
void run_print(const Run *run, bool colour, Buffer *out);
/* Bytes by sender, receiver and message type. */
void run_traffic_csv(const Run *run, Buffer *out);

/* One party's plan, and all that are at hand. */
void plan_csv(const PartyOutput *party_output, Buffer *out);
void run_plans_csv(const Run *run, Buffer *out);
/* Its plans by period, and its changes in the form of a periods.csv. */
void period_plans_csv(const PartyOutput *party_output, Buffer *out);
void changes_csv(const Schedule *changes, const Model *model, Buffer *out);
