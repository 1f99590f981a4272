/* The paper's (P_k): a division's own problem at the revised prices, with limits on its use.
 *
 * The paper does not charge a division for its settled rows. Their use is fixed, so the charge
 * changes no decision; it is kept here because the basis from discovery then stays optimal. */
#pragma once

#include "common/base/labels.h"
#include "division/discovery/proposer.h"

typedef struct {
    const Proposer *proposer;
    Narrow *narrow;
    const Part *part; /* the narrow one */
    Lp *lp;           /* with a row for each resource */
    Sum *cost;        /* [columns] the revised costs */
    double *x;        /* [columns] the plan, after problem_solve */
    double give;      /* how far the limits had to give way, relative to their size */
    bool untried;     /* x is still the choice that the division would make without limits */
    bool exact;       /* lp holds the plan; else it is only the nearest one */
} Problem;

/* After proposer_solve, on proposer_face(proposer, allowance). */
Problem *problem_create(const Proposer *proposer, double allowance);
void problem_free(Problem *problem);

void problem_limit(Problem *problem, int resource, Range use);
/* If the limits cannot be met, they give way as little as they must. */
LpStatus problem_solve(Problem *problem);
/* The tie test, after problem_solve on a face: adds to `rows` a row basis of the directions in
 * which the use can still move. Resources for which harmless[] is set may move. */
LpStatus problem_find_ties(Problem *problem, const bool *harmless, int seed, Labels *rows);

/* The plan, by the division's own columns. The caller frees it. */
double *problem_plan(const Problem *problem);
