/* dwsolver's guide files: the count of blocks, a file for each, the master's file, and optionally
 * a monolithic file, which is not needed here, and an objective constant. */
#include "common/base/files.h"
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/input/blocks/blocks.h"
#include "common/input/formats/draft.h"
#include "common/input/formats/read.h"
#include "common/input/formats/text.h"

typedef struct {
    Word text;
    int line;
} Item;

bool guide_recognise(const char *text)
{
    const char *start = text + strspn(text, " \t\n");
    size_t digits = strspn(start, "0123456789");
    return digits > 0 && start[digits + strspn(start + digits, " \t")] == '\n';
}

/* A file that leaves a variable at its default, x >= 0, says nothing about it. */
static Range combine(Range so_far, Range stated)
{
    if (stated.lower == 0 && isinf(stated.upper))
        return so_far;
    if (so_far.lower == 0 && isinf(so_far.upper))
        return stated;
    return (Range){larger(so_far.lower, stated.lower), smaller(so_far.upper, stated.upper)};
}

/* Adds a file's rows to the whole model, for a block or as SHARED. Only the
 * master's costs count. */
static bool merge(Draft *draft, const Model *file, int block, Blocks *blocks)
{
    Model *model = draft->model;
    int first_row = model->rows.count;
    for (int i = 0; i < file->rows.count; i++) {
        GROW(blocks->of_row, first_row + i);
        blocks->of_row[first_row + i] = block;
        const char *name = names_get(&file->rows, i);
        bool taken = names_find(&model->rows, word_of(name)) >= 0;
        char *wanted = taken ? string_format("%s_block%d", name, block + 1) : string_copy(name);
        names_add_unique(&model->rows, wanted, NULL);
        program_add_row(&model->program, file->program.rows[i]);
        free(wanted);
    }
    bool ok = true;
    for (int j = 0; ok && j < file->columns.count; j++) {
        int column = draft_column(draft, word_of(names_get(&file->columns, j)));
        if (column < 0)
            return false;
        Column *target = &model->program.columns[column];
        target->range = combine(target->range, file->program.columns[j].range);
        target->cost += block == SHARED ? file->program.columns[j].cost : 0;
        FOR_COLUMN (e, &file->program, j)
            ok &= draft_put(draft, first_row + e->index, column, e->value);
    }
    return ok;
}

static bool read_file(Draft *draft, Item item, int block, Blocks *blocks)
{
    char *name = string_slice(item.text.at, (size_t)item.text.length);
    char *path = path_beside(draft->path, name);
    Model file = {0};
    draft->line = item.line;
    names_add(&blocks->files, word_of(path));
    bool ok = (path_is_file(path) || draft_fail(draft, "there is no file %s", path)) &&
              model_read(path, NULL, &file, draft->error) && merge(draft, &file, block, blocks);
    if (block == SHARED) {
        draft->model->maximise = file.maximise;
        draft->model->constant += file.constant;
    }
    model_free(&file);
    free(path);
    free(name);
    return ok;
}

static bool read_constant(Draft *draft, const Item *rest, int count)
{
    double constant = 0;
    if (count == 0)
        return true;
    draft->line = rest[count > 2 ? 2 : count - 1].line;
    if (count > 2)
        return draft_fail(draft, "the guide has more lines than its count of blocks allows");
    if (!number_parse(rest[count - 1].text, &constant))
        return count == 1 || draft_fail(draft, "the objective constant \"%.*s\" is not a number",
                                        SHOW(rest[1].text));
    draft->model->constant = constant;
    return draft_check_number(draft, constant);
}

static bool read_items(Draft *draft, const Item *items, int item_count, Blocks *blocks)
{
    int count = 0;
    draft->line = item_count > 0 ? items[0].line : 1;
    if (item_count == 0 || !number_parse_count(items[0].text, MAX_DIVISIONS, &count) || count == 0)
        return draft_fail(draft, "a guide file starts with a count of blocks from 1 to %d",
                          MAX_DIVISIONS);
    if (item_count < count + 2)
        return draft_fail(draft, "the guide needs %d block files and a master file, but lists %d",
                          count, item_count - 1);
    bool ok = read_constant(draft, items + count + 2, item_count - count - 2) &&
              read_file(draft, items[count + 1], SHARED, blocks);
    for (int b = 0; ok && b < count; b++)
        ok = read_file(draft, items[b + 1], blocks_add(blocks), blocks);
    return ok;
}

bool guide_parse(const char *path, const char *text, Model *model, Blocks *blocks, Error *error)
{
    Item *items = NULL;
    int count = 0;
    Word line;
    for (Lines lines = {text, 0}; lines_next(&lines, &line);)
        if (word_trim(line).length > 0)
            APPEND(items, count, (Item){word_trim(line), lines.number});
    Draft draft = {.model = model, .path = path, .error = error};
    bool ok = draft_finish(&draft, read_items(&draft, items, count, blocks));
    free(items);
    return ok;
}
