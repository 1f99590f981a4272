/* Small random firms with whole numbers, and so with many ties. Some have rays, and some are
 * infeasible or unbounded. */
#pragma once

#include "common/input/blocks/blocks.h"

typedef struct {
    Model model;
    Blocks blocks;
} Sample;

Sample sample_draw(int seed, int most_divisions, int most_columns);
/* Puts a large bound in place of each infinite one, as modellers do. */
void sample_box(Sample *sample, double size);
/* Measures each row, each column and the objective in a new unit, up to 10^digits times larger or
 * smaller. Returns the objective's factor, and fills unit[columns]. */
double sample_rescale(Sample *sample, int seed, int digits, double *unit);
void sample_free(Sample *sample);
