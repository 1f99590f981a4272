/* Words for divisions that hierplan found. Their names stay block1, block2 and so on. */
#pragma once

#include "common/model/model.h"

/* For each part, the word that all its private rows' names share and no other part's do, such as
 * "north". None at all unless most parts have one. The caller frees them. */
Names titles_find(Part *const *parts, int count);
