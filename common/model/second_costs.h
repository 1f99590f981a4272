/* The second objective, by which a division breaks its ties. */
#pragma once

#include "common/model/model.h"

#include <stdint.h>

/* A generic second objective for the division with this number, as one cost a column. It pushes
 * each column and each private row toward a finite bound, so it is bounded. It is drawn from a hash
 * of the part's numbers, so it is repeatable and secret. The caller frees it. */
double *second_costs_draw(const Part *part, int number);

/* So many random words, which only those who hold the model can compute. The number keeps twins
 * apart, and the uses of the words. The caller frees the result. */
uint64_t *secret_words(const Part *part, int number, int count);
