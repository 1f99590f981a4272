/* Finding blocks in a model that comes without any. */
#include "common/base/memory.h"
#include "common/input/cuts/estimate.h"
#include "common/input/cuts/search.h"

/* A cut that the user asked for is given up only when it has taken so many seconds, and so many
 * times what the whole model would. */
enum { FORCED_PATIENCE = 10 };

/* Blocks are numbered by their first rows. A row without entries goes to the first block. */
static void number_blocks(const Pattern *pattern, const Cut *cut, Blocks *blocks)
{
    int *number = NEW(int, cut->count);
    for (int i = 0; i < pattern->program->row_count; i++) {
        int block = cut->of_row[i];
        if (block != SHARED && number[block] == 0)
            number[block] = 1 + blocks_add(blocks);
        if (block != SHARED)
            blocks->of_row[i] = number[block] - 1;
        else if (pattern_length(pattern, i) > 0)
            blocks->of_row[i] = SHARED;
    }
    free(number);
}

void blocks_detect(const Model *model, int wanted, Blocks *blocks)
{
    blocks->of_row = NEW(int, model->program.row_count);
    if (wanted != 1) {
        Pattern pattern = pattern_of(&model->program);
        Cut cut = wanted > 0 ? search_for_count(&pattern, &model->rows, wanted)
                             : search_for_gain(&pattern, &model->rows, &blocks->budget);
        if (cut.count > 0)
            number_blocks(&pattern, &cut, blocks);
        if (wanted > 0 && cut.count > 1)
            blocks->budget =
                (Budget){FORCED_PATIENCE * (WORK_PER_SECOND + estimate_whole(&pattern))};
        cut_free(&cut);
        pattern_free(&pattern);
    }
    if (blocks->names.count == 0)
        blocks_add(blocks);
}
