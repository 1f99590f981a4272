/* Cutting a whole model into the parties' shares.
 *
 * A column belongs to the block in whose rows it lies, or to the central unit if it lies in none.
 * A column that lies in several blocks is a linking column: each of them gets a copy, new
 * pass-over rows tie the copies together, and the first block keeps its cost and its shared use.
 * Free rows limit nothing, and are dropped. */
#pragma once

#include "common/input/blocks/blocks.h"

typedef struct Split Split;

/* The model and the blocks must outlive the result. */
Split *split_create(const Model *model, const Blocks *blocks);
int split_linking_columns(const Split *split);
/* The caller frees these. The firm's file names are left empty. */
Firm split_firm(const Split *split);
Part split_part(Split *split, int block);
void split_free(Split *split);
