/* Names the rows of a proof that a firm has no plan. */
#pragma once

#include "common/model/model.h"

/* The rows with the largest weight on their limits come first. Many rows of one series, such as a
 * balance in each hour, are named once. */
void culprits_list(const Model *firm, const Sparse *weights, int most, Buffer *out);
