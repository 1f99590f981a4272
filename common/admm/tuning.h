/* The tuned constants of ADMM. docs/performance.md says on which models they were chosen, and on
 * which tried. A bad one costs time, and never a wrong verdict. */
#pragma once

#include "common/model/tolerance.h"

/* The weights and the accuracy. */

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

/* Restarts, and the end. */

/* course.c says how these decide on a restart. */
enum { SHORTEST_RUN = 10 };
#define SUFFICIENT_FALL 0.2
#define NECESSARY_FALL 0.8
#define LONGEST_SHARE 0.2
/* The residual of a linear program can stand still for long, while a price travels to its next
 * kink.
 */
enum { PATIENCE = 1000 };
/* After a try that has failed, the residual has to fall by this factor, or else the rounds go on
 * twice as long as before the last try. */
enum { DEEPER = 30, FIRST_WAIT = 40, MOST_TRIES = 8 };
/* The prices run away alone if the uses travel less than this share as far. */
#define RUNAWAY_SHARE 1e-3
/* Sums of rays are a blunt tool for levelling the prices, so under seal more rounds come first. */
enum { SEALED_TRIES_WITHOUT_LEVELLING = 1 };

/* The messages. */

/* A step of so few bits is short on the wire, and the next round mends its error. */
enum { STEP_BITS = 16 };
/* A narrow summand has 60 bits after the point. With no larger unit than this, that is far finer
 * than the 1e-7 within which a balance has to hold. */
#define LARGEST_UNIT 0x1p16

/* A party's quadratic step. */

/* What one solve leaves undone, the next round's takes up. But a pass that is cut short is far off,
 * so the limit on its steps only ends a hopeless case. */
enum { MOST_PASSES = 3, MOST_STEPS = 500 };
/* Passes that gain little ease their proximal terms by the first factor, up to the second in all.
 */
enum { FIRMER = 10, FIRMEST = 10000 };
/* An update costs about half a solve, and a new factor about eight solves besides its arithmetic.
 */
enum { UPDATES_A_FACTOR = 16 };
/* Each update adds its rounding to the factor. */
enum { MOST_UPDATES = 200 };
