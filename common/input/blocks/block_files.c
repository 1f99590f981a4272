/* Block files: which reader one is for, and writing one. */
#include "common/base/memory.h"
#include "common/input/blocks/blocks.h"
#include "common/input/formats/text.h"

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
    buffer_printf(out, DEC_MARK "PRESOLVED\n0\nNBLOCKS\n%d\n", count);
    for (int b = 0; b <= count; b++) {
        if (b < count)
            buffer_printf(out, "BLOCK %d\n%s", b + 1, buffer_text(&lists[b]));
        else
            buffer_printf(out, "MASTERCONSS\n%s", buffer_text(&lists[b]));
        buffer_free(&lists[b]);
    }
    free(lists);
}
