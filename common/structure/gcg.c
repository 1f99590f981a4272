/* GCG's block files. A .dec lists each block's rows, and a .blk its columns. */
#include "common/files.h"
#include "common/formats/text.h"
#include "common/limits.h"
#include "common/memory.h"
#include "common/number.h"
#include "common/structure/blocks.h"

typedef enum {
    NOTHING = -1,
    PRESOLVED,
    NBLOCKS,
    CONSDEFAULTMASTER,
    BLOCK,
    BLOCKCONSS,
    BLOCKVARS,
    MASTERCONSS,
    MASTERCONS,
    MASTERVARS,
    LINKINGVARS,
} Keyword;

static const char *const keywords[] = {
    "presolved",   "nblocks",    "consdefaultmaster", "block",       "blockconss", "blockvars",
    "masterconss", "mastercons", "mastervars",        "linkingvars", NULL};

typedef struct {
    const char *path;
    Model *model;
    Blocks *blocks;
    Error *error;
    int line;
    Keyword section;
    bool wants_number; /* the keyword's number is still to come */
    bool by_column, presolved;
    int declared, declared_line;
    Names labels; /* the numbers after BLOCK, as text */
    int block;
    int *row_lines; /* where each row was listed, or 0 */
} Reader;

#define reader_fail(r, ...) fail_at((r)->error, (r)->path, (r)->line, __VA_ARGS__)

static bool is_comment(Word word)
{
    return word.length == 0 || word.at[0] == '\\';
}

static bool open_block(Reader *r, int label)
{
    Digits text = number_short(label, 10);
    r->block = names_find(&r->labels, word_of(text.text));
    if (r->block >= 0)
        return r->section == BLOCKVARS || reader_fail(r, "block %d appears twice", label);
    if (r->labels.count == MAX_DIVISIONS)
        return reader_fail(r, "more than the limit of %d blocks", MAX_DIVISIONS);
    names_add(&r->labels, word_of(text.text));
    r->block = blocks_add(r->blocks);
    return true;
}

static bool read_number(Reader *r, Word word)
{
    int number = 0;
    r->wants_number = false;
    if (!number_parse_count(word, 1000000000, &number))
        return reader_fail(r, "expected a whole number after %s, but found \"%.*s\"",
                           keywords[r->section], SHOW(word));
    r->presolved |= r->section == PRESOLVED && number != 0;
    if (r->section == NBLOCKS) {
        r->declared = number;
        r->declared_line = r->line;
    }
    return r->section < BLOCK || open_block(r, number);
}

static bool in_block(const Reader *r)
{
    return r->section == BLOCK || r->section == BLOCKCONSS;
}

static bool lists_columns(const Reader *r)
{
    return r->section == BLOCKVARS || r->section >= MASTERVARS || (in_block(r) && r->by_column);
}

/* A column that a .blk gives to two blocks is owned by neither, and its rows are shared. */
static bool read_column(Reader *r, Word name)
{
    enum { CONTESTED = -2 };
    int column = names_find_any_case(&r->model->columns, name);
    if (column < 0)
        return reader_fail(r, "the model has no variable \"%.*s\"", SHOW(name));
    int *owner = &r->blocks->of_column[column];
    if (r->section < MASTERVARS)
        *owner = *owner == SHARED || *owner == r->block ? r->block : CONTESTED;
    return true;
}

static bool read_row(Reader *r, Word name)
{
    int row = names_find_any_case(&r->model->rows, name);
    if (row < 0)
        return reader_fail(r, "the model has no row \"%.*s\"%s", SHOW(name),
                           r->presolved ? "; the file says that it is for GCG's presolved model"
                                        : "");
    int block = in_block(r) ? r->block : SHARED;
    if (r->row_lines[row] > 0 && r->blocks->of_row[row] != block)
        return reader_fail(r, "the row \"%.*s\" is listed twice: also on line %d", SHOW(name),
                           r->row_lines[row]);
    r->row_lines[row] = r->line;
    r->blocks->of_row[row] = block;
    return true;
}

static bool is_known(Reader *r, Word name)
{
    return names_find_any_case(lists_columns(r) ? &r->model->columns : &r->model->rows, name) >= 0;
}

static bool read_name(Reader *r, Word name)
{
    if (r->section < BLOCK)
        return reader_fail(r, "expected NBLOCKS, BLOCK or MASTERCONSS, but found \"%.*s\"",
                           SHOW(name));
    return lists_columns(r) ? read_column(r, name) : read_row(r, name);
}

/* A line is one name, spaces and all, if the model knows it. Otherwise it is a run of words. */
static bool read_line(Reader *r, Word line)
{
    line = word_trim(line);
    if (r->section >= BLOCK && !r->wants_number && word_among(line, keywords) < 0 &&
        is_known(r, line))
        return read_name(r, line);
    if (line.length > 0 && line.at[0] == '#')
        return true;
    for (Word word; !is_comment(word = word_take(&line));) {
        Keyword keyword = r->wants_number ? NOTHING : word_among(word, keywords);
        if (keyword != NOTHING) {
            r->section = keyword;
            r->wants_number = keyword <= BLOCKVARS;
        } else if (!(r->wants_number ? read_number(r, word) : read_name(r, word))) {
            return false;
        }
    }
    return true;
}

static void assign_rows_by_column(Reader *r)
{
    blocks_follow_columns(r->blocks, &r->model->program, r->blocks->of_column);
    for (int i = 0; i < r->model->rows.count; i++)
        if (r->row_lines[i] > 0 || r->blocks->of_row[i] < 0)
            r->blocks->of_row[i] = SHARED;
}

static bool read_file(Reader *r, const char *text)
{
    Word line;
    for (Lines lines = {text, 0}; lines_next(&lines, &line);) {
        r->line = lines.number;
        if (!read_line(r, line))
            return false;
    }
    int count = r->blocks->names.count;
    if (r->wants_number)
        return reader_fail(r, "expected a number after %s, but the file ends",
                           keywords[r->section]);
    if (r->declared_line > 0 && r->declared != count)
        return fail_at(r->error, r->path, r->declared_line,
                       "NBLOCKS says %d, but the file lists %d", r->declared, count);
    if (count == 0)
        return reader_fail(r, "the file lists no BLOCK");
    if (r->by_column)
        assign_rows_by_column(r);
    return true;
}

static bool parse(const char *path, const char *text, bool by_column, Model *model, Blocks *blocks,
                  Error *error)
{
    Reader r = {path, model, blocks, error, .section = NOTHING, .by_column = by_column};
    r.row_lines = NEW(int, model->rows.count);
    blocks_init(blocks, model);
    blocks->of_column = NEW(int, model->columns.count);
    for (int j = 0; j < model->columns.count; j++)
        blocks->of_column[j] = SHARED;
    bool ok = read_file(&r, text);
    names_free(&r.labels);
    free(r.row_lines);
    return ok;
}

/* The file's ending says which reading to try first, and so whose error to report. */
bool blocks_parse_gcg(const char *path, const char *text, Model *model, Blocks *blocks,
                      Error *error)
{
    bool by_column = path_has_ending(path, ".blk");
    Error second = *error;
    if (parse(path, text, by_column, model, blocks, error))
        return true;
    blocks_free(blocks);
    if (!parse(path, text, !by_column, model, blocks, &second))
        return false;
    *error = second;
    return true;
}

int blocks_declared_count(const char *text)
{
    Word line;
    bool next = false;
    for (Lines lines = {text, 0}; lines_next(&lines, &line);) {
        for (Word word; !is_comment(word = word_take(&line)); next = word_is(word, "nblocks")) {
            int count = 0;
            if (next)
                return number_parse_count(word, MAX_DIVISIONS, &count) ? count : 0;
        }
    }
    return 0;
}
