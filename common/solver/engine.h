/* The GLPK problem behind an Lp: one run of the simplex method at a time. lp.c decides what to make
 * of the outcome. */
#pragma once

#include "common/solver/lp.h"

typedef struct Engine Engine;

typedef struct {
    double slack;   /* factor on the tolerances */
    int most_steps; /* unless 0, any feasible point after so many counts as LP_OPTIMAL */
    bool fresh;     /* start from a new basis */
    bool dual;      /* the dual method, not the primal one */
    bool textbook;  /* price by reduced cost, not by steepest edge */
} Tactic;

Engine *engine_create(const Lp *lp);
void engine_free(Engine *engine);
/* These say that the ranges, or the units, have changed. */
void engine_note_ranges(Engine *engine);
void engine_unload(Engine *engine);

/* Fills the solution. A gain as large as `least_gain` will not be overlooked. */
LpStatus engine_solve(Lp *lp, const Tactic *tactic, double least_gain);

/* After a solve, in natural units: the largest value, what one unit of variable k would still gain,
 * and the gain that is only rounding. */
double engine_largest_value(const Lp *lp);
double engine_gain(const Lp *lp, int k);
double engine_gain_noise(const Engine *engine);
