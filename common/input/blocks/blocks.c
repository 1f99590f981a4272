#include "common/input/blocks/blocks.h"

#include "common/base/memory.h"

void blocks_init(Blocks *blocks, const Model *model)
{
    blocks->of_row = NEW(int, model->program.row_count);
    for (int i = 0; i < model->program.row_count; i++)
        blocks->of_row[i] = SHARED;
}

int blocks_add(Blocks *blocks)
{
    char *name = string_format("block%d", blocks->names.count + 1);
    int number = names_add(&blocks->names, word_of(name));
    free(name);
    return number;
}

int blocks_shared_rows(const Blocks *blocks, const Program *program)
{
    int count = 0;
    for (int i = 0; i < program->row_count; i++)
        count += blocks->of_row[i] == SHARED && !range_is_free(program->rows[i]);
    return count;
}

void blocks_free(Blocks *blocks)
{
    names_free(&blocks->names);
    names_free(&blocks->files);
    free(blocks->of_row);
    free(blocks->of_column);
    *blocks = (Blocks){0};
}
