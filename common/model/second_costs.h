/* The second objective, by which a division breaks its ties. */
#pragma once

#include "common/model/model.h"

/* A generic second objective for the division with this number, as one cost a column. It pushes
 * each column and each private row toward a finite bound, so it is bounded. It is drawn from a hash
 * of the part's numbers, so it is repeatable and secret. The caller frees it. */
double *second_costs_draw(const Part *part, int number);
