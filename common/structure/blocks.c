#include "common/structure/blocks.h"

#include "common/formats/text.h"
#include "common/memory.h"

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

void blocks_follow_columns(Blocks *blocks, const Program *program, const int *of_column)
{
    bool *seen = NEW(bool, program->row_count);
    for (int j = 0; j < program->column_count; j++) {
        FOR_COLUMN (e, program, j) {
            bool agrees = !seen[e->index] || blocks->of_row[e->index] == of_column[j];
            blocks->of_row[e->index] = agrees ? of_column[j] : SHARED;
            seen[e->index] = true;
        }
    }
    free(seen);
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
    free(blocks->of_row);
    free(blocks->of_column);
    *blocks = (Blocks){0};
}

bool blocks_parse(const char *path, const char *text, Model *model, Blocks *blocks, Error *error)
{
    char first = text[strspn(text, " \t\n")];
    if (first >= '0' && first <= '9')
        return blocks_parse_dip(path, text, model, blocks, error);
    return blocks_parse_gcg(path, text, model, blocks, error);
}

bool blocks_read(const char *path, Model *model, Blocks *blocks, Error *error)
{
    Buffer text = {0};
    bool ok = text_load(path, &text, error) && blocks_parse(path, text.data, model, blocks, error);
    buffer_free(&text);
    return ok;
}

void blocks_write_dec(const Blocks *blocks, const Model *model, Buffer *out)
{
    int count = blocks->names.count;
    Buffer *lists = NEW(Buffer, count + 1); /* the shared rows come last */
    for (int i = 0; i < model->rows.count; i++)
        if (!range_is_free(model->program.rows[i]))
            buffer_printf(&lists[blocks->of_row[i] == SHARED ? count : blocks->of_row[i]], "%s\n",
                          names_get(&model->rows, i));
    buffer_printf(out, "PRESOLVED\n0\nNBLOCKS\n%d\n", count);
    for (int b = 0; b <= count; b++) {
        if (b < count)
            buffer_printf(out, "BLOCK %d\n%s", b + 1, buffer_text(&lists[b]));
        else
            buffer_printf(out, "MASTERCONSS\n%s", buffer_text(&lists[b]));
        buffer_free(&lists[b]);
    }
    free(lists);
}
