/* The tolerances of the method, but for TOL_ROUNDING, which stands with the sums in base/sum.h.
 * Each is relative: to the size of the terms that were summed, or to a model that has been scaled
 * so that its numbers lie around 1. Step sizes and limits of effort stand beside the code that they
 * steer. */
#pragma once

#include "common/base/sum.h"

/* Those of a verdict. */

/* How far a row may miss its limit, and the total its dual bound, besides rounding. */
#define TOL_CHECK 1e-7
/* Limits that cannot be met, but can within this, count as met. It lets 0.333333333 be a third,
 * and leaves most of TOL_CHECK to the turns. */
#define TOL_FEASIBLE 4e-9
/* A slope this small beside its terms is level. Only rounding is excused: any true slope, however
 * slight, can add up over a long way. */
#define TOL_LEVEL (20 * DBL_EPSILON)

/* A level slope counts over so many natural units. Big-M rows give some columns huge units, over
 * which even a level rate would add up. */
#define LONGEST_STEP 100.0
/* The rounding of huge priced uses excuses a gap, but at most to so many times TOL_CHECK. */
#define MOST_EXCUSED 100

/* Where large terms cancel, the total itself is rounded. Beyond this share of it, it is no answer.
 */
#define TOL_TOTAL 1e-3

/* Those that steer the search. A bad one costs time or goals, and never a wrong verdict. */

/* What rounding adds up to when the parties' numbers are combined. Any larger gain is pursued. */
#define TOL_NOISE (64 * DBL_EPSILON)
/* A slope is pursued from here on, which leaves it room to be level in the proof. */
#define TOL_SLOPE (6 * DBL_EPSILON)
/* A ray this level is spread over its columns, each of which is then within TOL_LEVEL. */
#define TOL_LEVEL_RAY (13 * DBL_EPSILON)

/* The simplex method's bound and reduced-cost tolerances, on the scaled model: the tightest at
 * which GLPK seldom stalls. Refinement supplies the other digits. */
#define TOL_SIMPLEX_PRIMAL 1e-9
#define TOL_SIMPLEX_DUAL 1e-11
/* Modellers write numbers from this size on for "no limit". Such a bound is kept, but a plan goes
 * there only if it has to, since it would lose its digits. */
#define DISTANT_BOUND 1e9
/* Discovery ends at this gap, well within what counts as a tie. */
#define TOL_CLOSED 1e-12
/* A loss this small is a tie. */
#define TOL_TIE 1e-9
/* A shared row this near its limit is binding. */
#define TOL_BINDING 1e-9
/* A direction this near a span lies in it. */
#define TOL_RANK 1e-7
/* A use that can move by no more than this is unique. */
#define TOL_MOVE 1e-8
/* How far an elastic row may give way before a division asks for full goals. */
#define TOL_ELASTIC 1e-7
/* How many times larger the turns may make an error of rounding, before goals cut the chain. The
 * second is for another try. */
#define MOST_AMPLIFICATION 1e4
#define SAFE_AMPLIFICATION 1e2
/* Remainders and goals carry the rounding of all who came before, enlarged by the turns. */
#define TURN_LEEWAY (MOST_AMPLIFICATION * DBL_EPSILON)

/* Those of Newton's steps and their crossover. */

/* The crossover takes over at this relative gap. From further out it needs a large master. */
#define CROSSOVER_GAP 1e-6
/* Steps that stall further out than this suggest that there is no optimum. */
#define USEFUL_GAP 1e-3
/* A free column's weight stops growing at this relative gap. Else it would drown the other columns'
 * slopes in its rounding, as in a power grid with its free angles. */
#define REGULARISED_GAP 1e-4
/* Dependent rows make a matrix singular, so this much is added to its diagonal. It is a little
 * more than the rounding in a pivot. */
#define LEAST_BUMP 1e-14
/* A column that is so nearly dependent stays out of the basis. That costs an edge, and keeps the
 * other edges' digits. */
#define TOL_INDEPENDENT 1e-4
/* A pivot is at least this share of the largest that it could be. Among those the sparsest row
 * wins. This is the usual threshold of sparse LU codes. */
#define PIVOT_THRESHOLD 0.1
/* The margin of the prices that break ties: far above TOL_TIE, and far below the second costs'
 * differences. Without it the trade models need a third more goals. */
#define TIE_MARGIN 1e-6

/* Those of the quotas, and of the simplex method's ladder. */

/* Within this relative gap the quotas' master's own optimum is asked for, which ends the search
 * exactly. */
#define NEAR_GAP 1e-3
/* What the simplex method's loosest tolerance can come to, unscaled. */
#define NEARLY_FEASIBLE 1e-5
/* A residual this small beside its terms can change no digit of a double. */
#define TOL_POLISHED (DBL_EPSILON / 16)
/* An excess this small is the rounding of the polish itself. */
#define LEAST_LEEWAY 1e-22

/* Those of ADMM. docs/performance.md says on which models they were chosen, and on which tried. */

/* The first softness, in typical amounts for a typical cost. */
#define FIRST_SOFTNESS 0.25
/* Tuning keeps it within this factor of that. A wider spread saves no rounds, and costs digits. */
#define SOFTNESS_SPREAD 1e5
/* A travel below this share of the mean one counts as standing still. */
#define STILL_SHARE 5e-4
/* So does one within this residual, which is rounding. */
#define STILL_RESIDUAL 1e-14
/* The proximal terms of a party's own solve, in amounts for a cost. */
#define PROXIMAL_SIGMA 1e4
#define PROXIMAL_DELTA 1e-4
/* That solve is exact to this share of the last residual, and never looser than the second figure.
 */
#define STEP_ACCURACY 1e-2
#define LOOSEST_STEP 1e-4
/* The plan is tried at this residual, if the rows hold within the second figure. The turns may
 * enlarge its errors by MOST_AMPLIFICATION, and the last digits take few rounds. */
#define FINAL_RESIDUAL 1e-13
#define FINAL_MISS 1e-10
/* Rounds that get no further are tried from this residual on. */
#define USEFUL_RESIDUAL 1e-7
/* The prices are lowered by at most this share, so that no ray just breaks even. */
#define MOST_SHADE 1e-11
