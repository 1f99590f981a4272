/* An exact line search on a concave function that is quadratic in pieces. Its slope falls by the
 * *bend* for each unit of the step, and the bend changes where a variable meets or leaves a bound.
 */
#pragma once

#include "common/model/program.h"

typedef struct Kink {
    double at;
    double change; /* of the bend */
} Kink;

typedef struct {
    double slope;      /* at the start */
    double least_bend; /* that holds all along the line; positive */
    double bend;       /* that the variables add at the start */
    Kink *kinks;       /* with room for two a variable */
    int count;
} Line;

/* Newton's step has the length 1, so little is lost by looking no further than this. */
#define LONGEST_LINE 2.0

/* Adds a variable that moves at `speed` from `start`, and adds `bend` while it is in its range. */
static inline void line_add(Line *line, Range range, double start, double speed, double bend)
{
    double end = start + LONGEST_LINE * speed;
    if (larger(start, end) <= range.lower || smaller(start, end) >= range.upper)
        return;
    if (start >= range.lower && start <= range.upper)
        line->bend += bend;
    else
        line->kinks[line->count++] = (Kink){(range_clamp(range, start) - start) / speed, bend};
    if (end < range.lower || end > range.upper)
        line->kinks[line->count++] = (Kink){(range_clamp(range, end) - start) / speed, -bend};
}

/* The length at which the slope is zero, or LONGEST_LINE. It reorders the kinks. */
double line_search(Line *line);
