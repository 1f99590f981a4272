/* What a cut will cost to solve. Work is counted as an Lp counts it, in numbers read, of which a
 * core reads several hundred million a second. The formulas were fitted to the corpus, and are
 * often off by a factor of three. So a run on a cut that was found also has a budget. */
#pragma once

#include "common/cuts/cut.h"

typedef struct {
    int divisions;
    int shared;           /* rows, with those that tie the copies of linking columns */
    double largest_share; /* of the divisions' entries */
    double round;         /* the divisions' work in one round */
    double work;          /* of a whole run */
} Estimate;

Estimate estimate_cut(const Pattern *pattern, const Cut *cut);
/* The work of solving the model as one division. */
double estimate_whole(const Pattern *pattern);
