/* The tuned constants of Newton's steps and their crossover. A bad one costs time, and never a
 * wrong verdict. */
#pragma once

#include "common/model/tolerance.h"

/* When the crossover takes over. */

/* The crossover takes over at this relative gap. From further out it needs a large master. */
#define CROSSOVER_GAP 1e-6
/* Steps that stall further out than this suggest that there is no optimum. */
#define USEFUL_GAP 1e-3
/* The margin of the prices that break ties: far above TOL_TIE, and far below the second costs'
 * differences. Without it the trade models need a third more goals. */
#define TIE_MARGIN 1e-6

/* The central unit's steps. */

/* The first point lies so many times further inside than Mehrotra's. The path is short only from a
 * point that is larger than the optimum, and stores and scarcity prices are far above his guess. */
#define WIDE_START 30.0
/* How far a step goes toward the nearest bound. */
#define NEARLY_ALL 0.99
/* Far from the optimum, slopes with so small an error do as well as exact ones. From the second
 * figure on, the error shrinks with the gap. That saves a third of the bytes. */
#define COARSEST 1e-6
#define COARSE_UNTIL 1e-2
/* Two corrections save a sixth of the bytes, and more save none. */
enum { MOST_CORRECTIONS = 2 };
/* The steps have stalled if so many of them do not halve the gap and the rows' errors. Near the
 * optimum, where rounding keeps the errors up, the crossover may as well take over soon. */
enum { PATIENCE = 25, PATIENCE_WHEN_NEAR = 4 };

/* A party's moves. */

/* Every column acts as if it also had a bound this many times its size away. That keeps the plan
 * from drifting along a ray that costs nothing. */
#define DISTANT 10.0
/* Gondzio's own choice. */
#define CENTRAL_BAND 10.0
/* The point with which guesses.c compares has at least this many times the present mu, so that one
 * erratic step cannot turn the trend. */
#define TREND_SPAN 30.0
/* A column with c entries puts c^2 / 2 numbers into the normal equations, so longer ones than this
 * are split. */
enum { LONGEST_COLUMN = 32 };
/* A free column's weight stops growing at this relative gap. Else it would drown the other columns'
 * slopes in its rounding, as in a power grid with its free angles. */
#define REGULARISED_GAP 1e-4
/* Dependent rows make a matrix singular, so this much is added to its diagonal. It is a little
 * more than the rounding in a pivot. */
#define LEAST_BUMP 1e-14
