/* A party's share of the firm's problem, in the form that Newton's steps and ADMM work on. */
#pragma once

#include "common/model/program.h"

/* min cost x  with ranges[variables], as the program's rows and columns have them. A division's
 * shared rows have the range {0, 0}, and the central unit's their limits. So the party's *use* is
 * a row's activity less its limit, and the uses of all parties have to add up to zero. */
typedef struct {
    const Program *program;
    int private_rows;
    const Range *ranges;
    const double *cost; /* [columns] */
    const double *unit; /* [variables] the natural size of each */
} Stake;

/*     min c x   with   A x = b,   use = C x - b,   lower <= x <= upper,
 *
 * in natural units. Each row with a range has a slack column, and fixed variables have gone into b.
 * The shared rows keep the firm's own units, so that the parties' uses can be added. */
typedef struct {
    Program matrix; /* with the costs and the bounds */
    int private_rows;
    Total *b;      /* [rows] */
    int *variable; /* by column: the program's variable behind it */
    int *row_of;   /* by row of the program: its row here, or -1 if it is free and left out */
} StandardForm;

/* A column with more private entries than `longest` is split into copies that have no more, and
 * that rows of their own tie together (Vanderbei). */
StandardForm standard_form_create(Stake stake, int longest);
void standard_form_free(StandardForm *form);
