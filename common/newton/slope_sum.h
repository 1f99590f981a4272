/* The sum of all parties' slopes, and the change of prices at which their demands balance. */
#pragma once

#include <stdbool.h>

#include "common/newton/slopes.h"

typedef struct SlopeSum SlopeSum;

SlopeSum *slope_sum_create(int rows);
/* row_of[slopes->size] gives the shared row behind each resource, or is NULL if they are alike. */
void slope_sum_add(SlopeSum *sum, const Slopes *slopes, const int *row_of);
/* False if it cannot be factorised, or if its factor would hold more than `most_numbers`.
 * order[rows] is one that would suit it if no slope were zero. */
bool slope_sum_factorise(SlopeSum *sum, const int *order, double most_numbers);
/* Overwrites excess[rows] with the change of prices that removes it: -(sum S_j)^-1 excess. A row
 * that nobody can move keeps its price. */
void slope_sum_balance(SlopeSum *sum, double *excess);
void slope_sum_free(SlopeSum *sum);
