/* What a point near the optimum suggests about one variable. The crossover starts from such
 * guesses, and a wrong one costs it only a round. */
#pragma once

#include "common/model/program.h"

/* In the order in which variables are wanted in a basis. */
typedef enum { STANCE_INSIDE, STANCE_UNCLEAR, STANCE_ON_BOUND } Stance;

typedef struct {
    Stance stance;
    double value;  /* within its range, and exactly on a bound if the stance says so */
    double rate;   /* its reduced cost, or 0 if that is not known */
    double weight; /* how freely it moves: Newton's D, or 0 if that is not known */
} Guess;

/* The guess for a variable of a plan that is exact but for rounding. */
static inline Guess guess_from_value(Range range, double value, double unit)
{
    double bound = range_nearer_end(range, value);
    double speck = TOL_CLOSED * (fabs(value) + unit);
    if (value <= range.lower || value >= range.upper || fabs(value - bound) <= speck)
        return (Guess){.stance = STANCE_ON_BOUND, .value = bound};
    return (Guess){.stance = STANCE_INSIDE, .value = value};
}
