#include "common/input/blocks/blocks.h"

#include "common/base/memory.h"
#include "common/input/firm/firm.h"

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

int blocks_find_or_add(Blocks *blocks, Names *keys, Word name)
{
    int known = names_find(keys, name);
    if (known >= 0)
        return known;
    char *wanted = string_slice(name.at, (size_t)name.length);
    bool usable = !firm_name_problem(wanted) && names_find_any_case(&blocks->names, name) < 0;
    char *fallback = string_format("block%d", blocks->names.count + 1);
    names_add_unique(&blocks->names, usable ? wanted : fallback, NULL);
    if (!usable)
        buffer_printf(&blocks->renamed, "%s%.200s is %s", blocks->renamed.size > 0 ? ", " : "",
                      wanted, names_get(&blocks->names, blocks->names.count - 1));
    free(fallback);
    free(wanted);
    return names_add(keys, name);
}

void blocks_follow_columns(Blocks *blocks, const Model *model)
{
    blocks_init(blocks, model);
    bool *is_met = NEW(bool, model->program.row_count);
    for (int j = 0; j < model->program.column_count; j++) {
        FOR_COLUMN (e, &model->program, j) {
            bool agrees = !is_met[e->index] || blocks->of_row[e->index] == blocks->of_column[j];
            blocks->of_row[e->index] = agrees ? blocks->of_column[j] : SHARED;
            is_met[e->index] = true;
        }
    }
    free(is_met);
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
    buffer_free(&blocks->renamed);
    free(blocks->of_row);
    free(blocks->of_column);
    *blocks = (Blocks){0};
}
