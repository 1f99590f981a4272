/* What a cut will cost to solve, as work (common/model/settings.h). The estimates are often off by
 * a factor of three, so a run on a cut that hierplan chose also has a budget. */
#pragma once

#include "common/input/cuts/cut.h"

typedef struct {
    int divisions;
    int shared;           /* rows, with those that tie the copies of linking columns */
    double largest_share; /* of the divisions' entries */
    double work;          /* of a whole run, by the cheaper discovery */
} Estimate;

Estimate estimate_cut(const Pattern *pattern, const Cut *cut);
/* The work of solving the model as one division. */
double estimate_whole(const Pattern *pattern);
