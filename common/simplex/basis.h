/* A basis that is picked greedily from a list of preferences (a *crash*), with its LU factors.
 *
 * The system is  A x - r = 0,  whose variables are the columns x and then the rows r. A variable
 * becomes basic if it is independent of those before it. Rows that are left over at the end are
 * basic themselves. The arithmetic has more digits than the data, and what cancels to within
 * rounding is exactly zero, so that the solutions stay sparse. */
#pragma once

#include "common/model/program.h"

typedef struct Basis Basis;

/* Lower tiers come first, and within a tier lower ranks. */
typedef struct {
    int variable;
    int tier;
    double rank;
} Preference;

typedef struct {
    const Program *program;
    int rows;           /* the first so many count */
    const Range *range; /* [variables]; a free row is basic, and is left out of all solutions */
    const double *unit; /* [variables] the natural size of each */
    /* A variable counts as dependent if less than this share of its column is left. */
    double independence;
} Crash;

/* A number with more digits, and its place. */
typedef struct {
    int index;
    long double value;
} Term;

typedef struct {
    int count;
    Term *items;
} Terms;

/* NOLINTBEGIN(bugprone-macro-parentheses): t is a name to declare */
#define FOR_TERMS(t, terms)                                                                        \
    for (const Term *t = (terms).items, *t##_end = t ? t + (terms).count : t; t != t##_end; t++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Sorts the preferences. What the crash points to must outlive the result. */
Basis *basis_choose(Crash crash, Preference *preferences, int count);
bool basis_holds(const Basis *basis, int k);
/* The *edge* of a non-basic variable k: the change of each variable when k rises by one, and the
 * basic ones follow. The caller frees the items. */
Terms basis_edge(Basis *basis, int k);
/* Changes the basic variables of x[variables], so that all rows hold within rounding. */
void basis_mend_rows(Basis *basis, double *x);
/* Mends what is left of that rounding, as far as the basic variables inside their ranges can. */
void basis_polish(Basis *basis, double *x);

/* Fills y[rows] with the prices that cancel each basic variable's cost[variables]. */
void basis_solve_prices(const Basis *basis, const Total *cost, long double *y);
void basis_free(Basis *basis);
