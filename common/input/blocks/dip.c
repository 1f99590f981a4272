/* DIP's .block files give rows by number, from 0, in one of two layouts: pairs "block row", or
 * lists "block count" followed by that many rows. In a pair, the row may be a name. */
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/input/blocks/blocks.h"
#include "common/input/formats/text.h"

typedef struct {
    int value, line;
} Number;

typedef struct {
    const char *path;
    Error *error;
    Blocks *blocks;
    Number *numbers;
    int count;
    bool two_a_line;
    int *rows; /* DIP's row numbers count neither the objective nor other free rows */
    int row_count;
    int *number_of; /* by row of the model, or -1 */
    Model *model;
    bool by_name;
    Names labels;
} Reader;

/* The number of the row that a pair names, or -1. */
static int named_row(Reader *r, Word name)
{
    int row = names_find_any_case(&r->model->rows, name);
    return row < 0 ? -1 : r->number_of[row];
}

static bool read_numbers(Reader *r, const char *text)
{
    Word line;
    r->two_a_line = true;
    for (Lines lines = {text, 0}; lines_next(&lines, &line);) {
        int before = r->count, value = 0;
        for (Word word; (word = word_take(&line)).length > 0;) {
            bool number = number_parse_count(word, MAX_ROWS_OR_COLUMNS, &value);
            if (r->count == before + 1 && (!number || r->by_name)) {
                r->by_name = true;
                if ((value = named_row(r, word)) < 0)
                    return fail_at(r->error, r->path, lines.number,
                                   "the model has no constraint \"%.*s\"", SHOW(word));
            } else if (!number)
                return fail_at(r->error, r->path, lines.number,
                               "expected the number of a block or a row, but found \"%.*s\"",
                               SHOW(word));
            APPEND(r->numbers, r->count, (Number){value, lines.number});
        }
        r->two_a_line &= r->count == before || r->count == before + 2;
    }
    return true;
}

static int block_of(Reader *r, Number label)
{
    Digits text = number_short(label.value, 10);
    int block = names_find(&r->labels, word_of(text.text));
    if (block >= 0)
        return block;
    names_add(&r->labels, word_of(text.text));
    return blocks_add(r->blocks);
}

static bool assign(Reader *r, int block, Number row)
{
    if (block >= MAX_DIVISIONS)
        return fail_at(r->error, r->path, row.line, "more than the limit of %d blocks",
                       MAX_DIVISIONS);
    if (row.value >= r->row_count)
        return fail_at(r->error, r->path, row.line,
                       "there is no row %d: the model has %d, counted from 0", row.value,
                       r->row_count);
    int *owner = &r->blocks->of_row[r->rows[row.value]];
    if (*owner != SHARED)
        return fail_at(r->error, r->path, row.line, "the row %d is listed twice", row.value);
    *owner = block;
    return true;
}

/* Lists of two rows each also have two numbers a line; there, blocks rise by one
 * every other line. */
static bool is_pair_layout(const Reader *r)
{
    bool lists_of_two = !r->by_name && r->count % 4 == 0 && r->count > 4;
    for (int at = 0; lists_of_two && at < r->count; at += 4)
        lists_of_two = r->numbers[at + 1].value == 2;
    return r->two_a_line && !lists_of_two;
}

static bool read_blocks(Reader *r)
{
    bool pairs = is_pair_layout(r);
    for (int at = 0; at < r->count;) {
        Number label = r->numbers[at++];
        int length = pairs || at == r->count ? 1 : r->numbers[at++].value;
        if (length > r->count - at)
            return fail_at(r->error, r->path, label.line,
                           "block %d needs %d rows, but the file ends", label.value, length);
        for (int block = block_of(r, label); length > 0; length--)
            if (!assign(r, block, r->numbers[at++]))
                return false;
    }
    return true;
}

bool blocks_parse_dip(const char *path, const char *text, Model *model, Blocks *blocks,
                      Error *error)
{
    Reader r = {.path = path, .error = error, .blocks = blocks, .model = model};
    blocks_init(blocks, model);
    r.rows = NEW(int, model->program.row_count);
    r.number_of = NEW(int, model->program.row_count);
    for (int i = 0; i < model->program.row_count; i++) {
        r.number_of[i] = range_is_free(model->program.rows[i]) ? -1 : r.row_count;
        if (r.number_of[i] >= 0)
            r.rows[r.row_count++] = i;
    }
    bool ok = read_numbers(&r, text) && read_blocks(&r);
    free(r.numbers);
    free(r.rows);
    free(r.number_of);
    names_free(&r.labels);
    return ok;
}
