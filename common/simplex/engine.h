/* The GLPK problem behind an Lp: one run of the simplex method at a time. What it says is a claim,
 * which ladder.c has checked before anybody acts on it. */
#pragma once

#include "common/simplex/lp_state.h"

typedef struct Engine Engine;

typedef struct {
    double slack;   /* factor on the tolerances */
    int most_steps; /* unless 0, any feasible point after so many counts as LP_OPTIMAL */
    bool fresh;     /* start from a new basis */
    bool dual;      /* the dual method, not the primal one */
} Tactic;

Engine *engine_create(const Lp *lp);
void engine_free(Engine *engine);
/* Of all solves in this thread so far. What a piece of work adds to that is its own count. */
long long engine_pivots(void);

/* These say that the ranges, or the units, have changed. */
void engine_note_ranges(Engine *engine);
void engine_unload(Engine *engine);

/* Fills the basis and the solution. After LP_UNBOUNDED, lp->ray is zero but for the variable that
 * enters. */
LpStatus engine_solve(Lp *lp, Tactic tactic);

/* Two systems in the last solve's basis. Each overwrites its argument[variables], and is false if
 * the basis is singular. The first takes, at the rows, by how much A x exceeds each row's value,
 * and gives the change of each variable that mends that. The second takes the basic columns'
 * reduced costs, and gives, at the rows, the change of the prices that brings them to zero. */
bool engine_ftran(const Lp *lp, double *vector);
bool engine_btran(const Lp *lp, double *vector);
