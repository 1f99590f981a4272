/* Prices as a planner reads them. A *charge* is what a user pays for one unit of a resource, and
 * what a supplier gets, whether the firm maximises or minimises. */
#pragma once

#include "report/run/run.h"
#include "report/table.h"

/* Of the price v of a minimisation. */
static inline double charge_of(double v)
{
    return 0 - v;
}

/* The central unit is the other side of every payment, so the accounts add up to the firm's. */
typedef struct {
    double result; /* its own objective, in the model's sense */
    double pays, earns;
    double net;    /* the result after those, in the same sense */
    double profit; /* the same, but a gain is positive in either sense */
} Account;

/* Adds the payments for this use. */
void account_trade(Account *account, const Sparse *use, const double *prices);
/* Works out the net result and the profit. `sign` is the model's. */
void account_close(Account *account, double sign);
json_t *account_json(Account account);
/* Adds a division's true figures to its account, if they are known. */
void truth_put(Truth truth, json_t *account);
Table accounts_table(void);
void account_add_line(Table *table, const char *party, Account account);

/* How many parties' accounts the central unit can keep: under seal only its own, in which each
 * resource counts net. */
int accounts_count(const Run *run);
/* By party, for a run whose divisions hold plans. The caller frees them. */
Account *accounts_of(const Run *run);

json_t *accounts_json(const Run *run);
json_t *charges_json(const Run *run, const Sparse *v);
void accounts_csv(const Run *run, Buffer *out);
/* A line for each resource and period. The first plan is period 0. */
void prices_csv(const Run *run, Buffer *out);

/* One division's slacks, shadow prices and reduced costs. `duals` may be NULL if they are unknown.
 */
void margins_csv(const Part *part, const double *x, const double *duals, Buffer *out);
