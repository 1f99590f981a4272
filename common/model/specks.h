/* A computed matrix, such as one of line-flow factors, has entries like 1e-17 where 0 is meant.
 * Such *specks* would set scales and ranks, and make a division seem to use rows that it cannot
 * move.
 *
 * So a division plans without them. Nothing shows for certain that an entry is meant as 0, so its
 * report is measured with them, and any other verdict is sought again with them. */
#pragma once

#include "common/model/model.h"

/* Whether the part has specks. If so, *swept is its program without them, and the caller frees it.
 */
bool specks_sweep(const Part *part, Program *swept);
