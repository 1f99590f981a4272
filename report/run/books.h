/* A division's own books, for a run in which the central unit cannot keep them, or is far away. */
#pragma once

#include "report/run/accounts.h"

/* The terms on which a division's plan stands. */
typedef struct {
    const Part *part;
    const double *x;      /* [columns] */
    const double *prices; /* [resources] v, of the minimisation */
    const Labels *roles;
    const Sparse *goals;
} Standing;

/* Its line of accounts.csv, under the same heading. */
void books_accounts_csv(const char *party, const Standing *standing, Buffer *out);
/* A line for each of its resources. */
void books_trade_csv(const Standing *standing, Buffer *out);
/* Both, for its owner to read. */
void books_print(const Standing *standing, Buffer *out);
json_t *books_json(const Standing *standing);
