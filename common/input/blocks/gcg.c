/* GCG's block files. A .dec lists each block's rows, and a .blk its columns. */
#include "common/base/files.h"
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/input/blocks/blocks.h"
#include "common/input/formats/text.h"

typedef enum {
    NOTHING = -1,
    PRESOLVED,
    INCOMPLETE,
    NBLOCKS,
    CONSDEFAULTMASTER,
    BLOCK,
    BLOCKCONSS,
    BLOCKVARS,
    MASTERCONSS,
    MASTERVARS,
    STATICVARS,
    LINKINGVARS,
    END,
} Keyword;

static const char *const keywords[] = {
    "presolved",   "incomplete", "nblocks",     "consdefaultmaster", "block",
    "blockconss",  "blockvars",  "masterconss", "mastervars",        "staticvars",
    "linkingvars", "end",        NULL};

/* The owner of a column that several blocks use. */
enum { LINKING = -2 };

/* The last letter of a plural may be left out. */
static Keyword keyword_of(Word word)
{
    for (int k = BLOCKCONSS; k <= LINKINGVARS; k++)
        if ((size_t)word.length + 1 == strlen(keywords[k]) &&
            strncasecmp(word.at, keywords[k], (size_t)word.length) == 0)
            return k;
    return word_among(word, keywords);
}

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
    Word title; /* the first word before any keyword */
    int title_line;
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

static bool read_column(Reader *r, Word name)
{
    int column = names_find_any_case(&r->model->columns, name);
    if (column < 0)
        return reader_fail(r, "the model has no variable \"%.*s\"", SHOW(name));
    int *owner = &r->blocks->of_column[column];
    if (r->section < MASTERVARS)
        *owner = *owner == SHARED || *owner == r->block ? r->block : LINKING;
    else if (r->section == LINKINGVARS)
        *owner = LINKING;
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
    if (r->section >= BLOCK && !r->wants_number &&
        (keyword_of(line) == NOTHING || keyword_of(line) == END) && is_known(r, line))
        return read_name(r, line);
    if (line.length > 0 && line.at[0] == '#')
        return true;
    for (Word word; !is_comment(word = word_take(&line));) {
        Keyword keyword = r->wants_number ? NOTHING : keyword_of(word);
        if (keyword == NOTHING && r->section == NOTHING) { /* GCG passes over a title */
            r->title = r->title_line > 0 ? r->title : word;
            r->title_line = r->title_line > 0 ? r->title_line : r->line;
            break;
        }
        if (keyword != NOTHING) {
            r->section = keyword;
            r->wants_number = keyword <= BLOCKVARS;
        } else if (!(r->wants_number ? read_number(r, word) : read_name(r, word))) {
            return false;
        }
    }
    return true;
}

/* A row goes to the one block that owns all its columns but the linking ones, which are copied. */
static void assign_rows_by_column(Reader *r)
{
    const Program *program = &r->model->program;
    int *of_row = r->blocks->of_row;
    for (int i = 0; i < program->row_count; i++)
        of_row[i] = r->row_lines[i] > 0 ? SHARED : LINKING;
    for (int j = 0; j < program->column_count; j++) {
        int owner = r->blocks->of_column[j];
        FOR_COLUMN (e, program, j)
            if (owner != LINKING)
                of_row[e->index] =
                    of_row[e->index] == LINKING || of_row[e->index] == owner ? owner : SHARED;
    }
    for (int i = 0; i < program->row_count; i++)
        if (of_row[i] == LINKING || range_is_free(program->rows[i]))
            of_row[i] = SHARED;
}

static bool read_file(Reader *r, const char *text)
{
    Word line;
    for (Lines lines = {text, 0}; r->section != END && lines_next(&lines, &line);) {
        r->line = lines.number;
        if (!read_line(r, line))
            return false;
    }
    int count = r->blocks->names.count;
    if (r->wants_number)
        return reader_fail(r, "expected a number after %s, but the file ends",
                           keywords[r->section]);
    if (r->section == NOTHING && r->title_line > 0) {
        r->line = r->title_line;
        return read_name(r, r->title);
    }
    if (r->declared_line > 0 && r->declared < count) /* a block that is not listed is empty */
        return fail_at(r->error, r->path, r->declared_line,
                       "NBLOCKS says %d, but the file lists %d", r->declared, count);
    if (count == 0)
        return reader_fail(r, "the file lists no BLOCK");
    if (r->by_column)
        assign_rows_by_column(r);
    for (int j = 0; j < r->model->columns.count; j++)
        if (r->blocks->of_column[j] == LINKING)
            r->blocks->of_column[j] = SHARED;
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
