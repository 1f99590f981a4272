/* The tolerances of the method, but for TOL_ROUNDING, which stands with the sums in base/sum.h.
 * Each is relative: to the size of the terms that were summed, or to a model that has been scaled
 * so that its numbers lie around 1. The tuned constants of each method stand in a tuning.h beside
 * it. */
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
/* A plan from elsewhere is taken as a solve's optimum within this gap. */
#define TOL_ADOPTED 1e-10
/* An entry this small, beside 1 and beside the largest of its row and of its column, is a speck. */
#define TOL_SPECK 1e-12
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

/* Those of the quotas. */

/* Within this relative gap the quotas' master's own optimum is asked for, which ends the search
 * exactly. */
#define NEAR_GAP 1e-3
