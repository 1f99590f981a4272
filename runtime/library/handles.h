/* What stands behind the library's handles, and the boundary that every call crosses. */
#pragma once

#include "runtime/hierplan.h"
#include "runtime/job.h"

#include <stdatomic.h>

/* One party, as far as it has been built. */
typedef struct {
    Model
        model; /* rows and variables, without entries; the central unit's rows are the resources */
    Names resources; /* that a division uses */
    struct Term {
        bool shared;
        int row, column;
        double value;
    } * terms;
    int term_count;
} Sketch;

struct hierplan_firm {
    char *path;    /* unless it is built */
    Names parties; /* the central unit first */
    Sketch *sketches;
    bool is_whole; /* it came as arrays, and is these two */
    Model whole;
    Blocks blocks;
    Error error;
};

struct hierplan_settings {
    Options options;
    char **texts; /* into which the options point */
    int text_count;
    hierplan_progress *progress;
    void *context;
    const struct PriceRule **rules; /* the options point here too */
    hierplan_listener *listener;
    void *listener_context;
    atomic_bool is_stopped;
    Error error;
};

struct hierplan_result {
    Buffer message, warnings, json, audit, page;
    double objective, sense; /* the second is 1 for a minimisation, and else -1 */
    bool is_near;
    bool has_joined; /* the prices are those of one division's resources */
    Names resources, parties;
    double *prices;             /* [resources] */
    PartyOutput *party_outputs; /* [parties] */
};

/* Calls work(context) in the C locale. Running out of memory becomes an error. */
void shielded(void (*work)(void *context), void *context, Error *error);

/* Whether a caller's name is sound. */
bool check_name(const char *name, Error *error);
/* The firm as this rank's input. */
void firm_as_input(const hierplan_firm *firm, Input *input);
/* The firm as the one division of a process that joins. */
bool firm_as_division(const hierplan_firm *firm, Input *input, Error *error);
/* Takes what the run holds for this rank. */
void result_take_run(hierplan_result *result, Run *run, bool is_central);
