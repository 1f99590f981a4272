/* libhierplan: decentralised planning by hierarchical decomposition. docs/library.md is the
 * reference.
 *
 * The library never exits, prints, installs a signal handler, or starts or ends MPI, and it leaves
 * the caller's own GLPK problems alone. It copies every string that it is given. An object may be
 * used by one thread at a time. It cuts a model and translates MathProg in a short-lived child
 * process. If memory runs out, the call fails and gives its working memory back. */
#ifndef HIERPLAN_H
#define HIERPLAN_H

#define HIERPLAN_VERSION "1.4.0"

#if !defined(HIERPLAN_NO_MPI) && defined(__has_include)
#if __has_include(<mpi.h>)
#if defined(__cplusplus) && !defined(OMPI_SKIP_MPICXX)
#define OMPI_SKIP_MPICXX 1
#endif
#include <mpi.h>
#endif
#endif

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* The values are the program's exit statuses. */
typedef enum {
    HIERPLAN_OK,      /* of a solve: optimal, and proved */
    HIERPLAN_FAILED,  /* nothing could be proved, or memory ran out */
    HIERPLAN_REFUSED, /* a bad argument, or bad input */
    HIERPLAN_INFEASIBLE,
    HIERPLAN_UNBOUNDED,
    HIERPLAN_INCOHERENT,
    HIERPLAN_LIMIT /* of time or rounds, or the progress callback stopped the run */
} hierplan_status;

typedef enum { HIERPLAN_MINIMISE, HIERPLAN_MAXIMISE } hierplan_sense;

typedef struct hierplan_firm hierplan_firm;
typedef struct hierplan_settings hierplan_settings;
typedef struct hierplan_result hierplan_result;

/* The party that holds the resources. It may have variables too. */
#define HIERPLAN_CENTRAL "central"

/* Of the library that is running. */
const char *hierplan_version(void);

/* A firm. These two return NULL only without memory. One that is read is a firm folder or a model
 * file, and is read by each solve. */
hierplan_firm *hierplan_firm_create(hierplan_sense sense);
hierplan_firm *hierplan_firm_read(const char *path);
void hierplan_firm_free(hierplan_firm *firm);

/* A whole model at once. Each list of names is one text, in which a null character ends each name.
 */
typedef struct {
    hierplan_sense sense;
    double constant;
    int rows, variables, entries;
    const char *row_names, *variable_names;
    const double *row_lower, *row_upper;   /* [rows] */
    const double *cost, *lower, *upper;    /* [variables] */
    const int *entry_row, *entry_variable; /* [entries], from 0; those that share a place add up */
    const double *entry_value;
    /* With no divisions, the settings cut the model as they would a file. */
    int divisions;
    const char *division_names;
    const int
        *owner; /* [variables] a division, or -1. A row is shared unless its variables have one. */
    /* [rows] the same, or NULL. A variable in several divisions' rows is then copied into each. */
    const int *row_owner;
} hierplan_arrays;
hierplan_firm *hierplan_firm_of_arrays(const hierplan_arrays *arrays);

/* Building one. A missing limit is HUGE_VAL or its negative. Terms that share a place add up. After
 * one call has failed, all later ones and every solve fail alike, so checking the solve is enough.
 */
hierplan_status hierplan_add_resource(hierplan_firm *firm, const char *name, double lower,
                                      double upper);
hierplan_status hierplan_add_division(hierplan_firm *firm, const char *name);
hierplan_status hierplan_add_variable(hierplan_firm *firm, const char *party, const char *name,
                                      double cost, double lower, double upper);
hierplan_status hierplan_add_row(hierplan_firm *firm, const char *division, const char *name,
                                 double lower, double upper);
hierplan_status hierplan_add_term(hierplan_firm *firm, const char *division, const char *row,
                                  const char *variable, double coefficient);
hierplan_status hierplan_add_use(hierplan_firm *firm, const char *party, const char *resource,
                                 const char *variable, double amount);
/* Why the firm is spoilt, or "". */
const char *hierplan_firm_error(const hierplan_firm *firm);

/* Settings start at the defaults. A name is an option of the program without its dashes, as in
 * hierplan_set(settings, "method", "goals"); a flag has the value NULL. Failure is remembered as
 * for a firm. */
hierplan_settings *hierplan_settings_create(void);
void hierplan_settings_free(hierplan_settings *settings);
hierplan_status hierplan_set(hierplan_settings *settings, const char *name, const char *value);
const char *hierplan_settings_error(const hierplan_settings *settings);

/* Called on rank 0 after each round of prices, with the bounds on the optimum. Anything but 0 stops
 * the run. It must not call this library. */
typedef int hierplan_progress(void *context, int round, double lower, double upper);
hierplan_status hierplan_set_progress(hierplan_settings *settings, hierplan_progress *progress,
                                      void *context);

/* Cuts a whole model as the option "variables" does, by a function that gives the name of a
 * variable's owner, or NULL or "" for none. That text must last until the next call. */
typedef const char *hierplan_owner_of(void *context, const char *variable);
hierplan_status hierplan_set_owners(hierplan_settings *settings, hierplan_owner_of *owner_of,
                                    void *context);

/* Called in a meeting with each line of news, and no code. Before a division sends any figure, it
 * is called with the roster's code and no line, and anything but 0 then ends the run. */
typedef int hierplan_listener(void *context, const char *line, const char *code);
hierplan_status hierplan_set_listener(hierplan_settings *settings, hierplan_listener *listener,
                                      void *context);

/* A price rule of one's own. It runs on rank 0 before the discovery, which finishes from the
 * charges that it leaves. Anything but 0 stops the run. Of this library it may call only the next
 * three. */
typedef struct hierplan_market hierplan_market;
typedef int hierplan_rule(void *context, hierplan_market *market, double *charges);
/* Arrays are by resource, and hold until the next round. Values are in the model's sense. */
typedef struct {
    const double *use, *excess;
    double value, bound;
    int has_ray;
    int divisions;               /* 0 under seal. Else each one's proposal follows. */
    const double *values, *uses; /* [divisions], and [divisions][resources] */
    const int *rays;
} hierplan_answer;
/* Names from 0, and NULL after the last. */
const char *hierplan_market_resource(const hierplan_market *market, int index);
const char *hierplan_market_division(const hierplan_market *market, int index);
/* One counted round. With a weight above 0, each party also pays half of that times the square of
 * its move from its last use. NULL if the run has ended; the rule must then return. */
const hierplan_answer *hierplan_ask(hierplan_market *market, const double *charges, double weight);
/* A solve takes one rule. In a comparison each gets a row, beside those of the setting "discovery".
 */
hierplan_status hierplan_add_rule(hierplan_settings *settings, const char *name,
                                  hierplan_rule *rule, void *context);

/* The one call that another thread may make while the settings are in use. Their runs, now and
 * later, end at the next round with HIERPLAN_LIMIT, and call the progress function no more. */
void hierplan_stop(hierplan_settings *settings);

/* Solves in this process. `settings` may be NULL for the defaults, and `result` if it is not
 * wanted. Whatever the status, the caller frees *result. */
hierplan_status hierplan_solve(const hierplan_firm *firm, const hierplan_settings *settings,
                               hierplan_result **result);
/* The same for a simulation, which is HIERPLAN_OK if it ran to its end. The JSON holds all its
 * methods, and the rest of the result describes the first. */
hierplan_status hierplan_simulate(const hierplan_firm *firm, const hierplan_settings *settings,
                                  hierplan_result **result);
/* The same for a comparison of the methods. The JSON holds all its runs. */
hierplan_status hierplan_compare(const hierplan_firm *firm, const hierplan_settings *settings,
                                 hierplan_result **result);
/* Writes the firm as a firm folder, cut as the settings say. The result has only a message. */
hierplan_status hierplan_save(const hierplan_firm *firm, const hierplan_settings *settings,
                              const char *folder, hierplan_result **result);
/* A meeting, as the program's host and join have it. The host's firm needs only the central unit
 * and the divisions' names. One who joins brings a firm that was read from a division's file, or
 * built with one division, or made of arrays whose rows named shared_X are its uses less their
 * limits. */
hierplan_status hierplan_host(const hierplan_firm *firm, const hierplan_settings *settings,
                              hierplan_result **result);
hierplan_status hierplan_join(const hierplan_firm *firm, const hierplan_settings *settings,
                              hierplan_result **result);
/* An invitation's "division" and any "terms", as JSON. It works as snprintf does, and gives "" if
 * the file is no invitation. */
int hierplan_invitation(const char *path, char *text, int size);

#ifdef MPI_VERSION
/* All ranks call this together, with the same settings, and get the same status. Rank 0 is the
 * central unit, and a division that was built runs on the rank that built it. */
hierplan_status hierplan_solve_on(MPI_Comm communicator, const hierplan_firm *firm,
                                  const hierplan_settings *settings, hierplan_result **result);
hierplan_status hierplan_simulate_on(MPI_Comm communicator, const hierplan_firm *firm,
                                     const hierplan_settings *settings, hierplan_result **result);
hierplan_status hierplan_compare_on(MPI_Comm communicator, const hierplan_firm *firm,
                                    const hierplan_settings *settings, hierplan_result **result);
#endif

/* A result. What this rank does not know is NaN, NULL or "": only rank 0 has the objective, the
 * prices and the JSON, and each rank has its own parties' plans. Text lives as long as the result.
 */
const char *hierplan_message(const hierplan_result *result);
const char *hierplan_warnings(const hierplan_result *result);
/* With the setting "gap": whether HIERPLAN_OK stands for the status `near`, and not for a proof. */
int hierplan_is_near(const hierplan_result *result);
double hierplan_objective(const hierplan_result *result);
double hierplan_price(const hierplan_result *result, const char *resource);
/* What a user pays for one unit, and a supplier gets, in either sense of the model. */
double hierplan_charge(const hierplan_result *result, const char *resource);
/* The names of the parties with a plan here, and of one's variables, from 0; NULL after the last.
 */
const char *hierplan_party(const hierplan_result *result, int index);
const char *hierplan_variable(const hierplan_result *result, const char *party, int index);
double hierplan_value(const hierplan_result *result, const char *party, const char *variable);
/* The same in a period of a simulation, from 1. */
double hierplan_period_value(const hierplan_result *result, int period, const char *party,
                             const char *variable);
/* For a firm of arrays: fills values[variables], reduced_costs[variables] and prices[rows], in the
 * model's own sense. A row's price is what the objective gains if its limit rises by one. */
void hierplan_solution(const hierplan_result *result, const hierplan_firm *firm, double *values,
                       double *reduced_costs, double *prices);
/* A party's slacks, shadow prices and reduced costs, as its margins.csv has them. */
const char *hierplan_margins(const hierplan_result *result, const char *party);
/* Under seal or after joining, a division's own line of accounts.csv, with the heading. */
const char *hierplan_accounts(const hierplan_result *result, const char *party);
/* With the setting "trace", on rank 0: the audit of the first run as JSON, and the page as HTML. */
const char *hierplan_audit(const hierplan_result *result);
const char *hierplan_page(const hierplan_result *result);
/* All else, as the program's --json prints it. */
const char *hierplan_json(const hierplan_result *result);
void hierplan_result_free(hierplan_result *result);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
