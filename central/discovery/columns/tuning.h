/* The tuned constants of column generation, by Dantzig-Wolfe and by Balas. A bad one costs rounds,
 * and never a wrong verdict. */
#pragma once

#include "common/model/tolerance.h"

/* The anchor. */

/* The first box around prices that have been optimal before, beside the usual one. */
#define WARM_WIDTH (1.0 / 32)
/* After a gain the box was not too wide, and grows so. A side that is pushed twice running doubles,
 * and one whose push turns round has passed the optimum and halves, as in a bisection. */
#define EASED 1.5
/* A worse bound says that the box was too wide, but not on which side, so all shrink a little. That
 * saves a quarter of the time on pds-06. */
#define OVERSHOT 0.9
/* The smoothing falls by a step while the bound rises toward the master's prices, and else climbs
 * by that share of what is left (the rule of Pessoa, Sadykov, Uchoa and Vanderbeck). Near 1 the
 * prices would hardly move. */
#define MOST_SMOOTHING 0.8
#define SMOOTHING_STEP 0.1

/* The rounds. */

/* A box that has had to grow this much without a plan suggests that there is none. */
#define SUSPICIOUS_REACH 1e6
/* How much the box grows when it is too narrow to bound the master, or to hold the optimum. */
#define WIDER 4.0
/* No prices lie beyond this: the input's numbers are below 1e20. */
#define HUGE_REACH 1e60
/* A sealed search that was asked for by name turns to no other mechanism. From HOPELESS_SECONDS'
 * work on, it is looked at whenever its work has doubled, and ends unless its gap has fallen to a
 * quarter. */
enum { HOPELESS_SECONDS = 10 };
/* Column generation learns about one corner a round, so on hundreds of rows it would never end. It
 * may cost this many times the work so far, or so many seconds' if that is more. */
enum { BRIEF_TIMES = 10, BRIEF_SECONDS = 10 };

/* Balas's method. */

/* Long steps can zigzag for ever. After so many on exact faces that bring the rows no nearer, the
 * steps are short: they keep the last mix optimal, so the rows can only come nearer, and the method
 * is finite. */
enum { PATIENCE = 30 };
/* The allowance shrinks so, until it is below a tie. */
#define TIGHTER 0.3
/* Trials in a row that may bring nothing, before rounding is taken to be in the way. */
enum { MOST_IDLE = 3 };
/* A step that meets no bend grows so. Once it is too long, there may be no plan at all. */
#define LONGER 4.0
#define LONGEST 1e9
