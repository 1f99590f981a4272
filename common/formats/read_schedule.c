/* periods.csv, as people type it and as spreadsheets save it. */
#include "common/formats/text.h"
#include "common/limits.h"
#include "common/memory.h"
#include "common/number.h"
#include "common/schedule.h"

typedef enum { PERIOD, NAME, LOWER, UPPER, COST, CELL_COUNT } Cell;

static const char *const headings[] = {"period", "name", "lower", "upper", "cost", NULL};

typedef struct {
    const char *path;
    Model *model;
    int rows;
    Schedule *schedule;
    Error *error;
    int line;
    char separator;
    int place[CELL_COUNT]; /* of each heading among the cells, or -1 */
    Names cells;           /* of the line */
} Reader;

#define reader_fail(r, ...) fail_at((r)->error, (r)->path, (r)->line, __VA_ARGS__)

static bool split_cells(Reader *r, Word line)
{
    Buffer cell = {0};
    bool quoted = false;
    names_free(&r->cells);
    for (int i = 0; i <= line.length; i++) {
        if (i == line.length || (line.at[i] == r->separator && !quoted)) {
            names_add(&r->cells, word_trim((Word){buffer_text(&cell), (int)cell.size}));
            cell.size = 0;
        } else if (line.at[i] != '"') {
            buffer_add(&cell, line.at + i, 1);
        } else if (quoted && line.at[i + 1] == '"') {
            buffer_add(&cell, line.at + ++i, 1);
        } else {
            quoted = !quoted;
        }
    }
    buffer_free(&cell);
    return !quoted || reader_fail(r, "a quotation mark is not closed");
}

static const char *cell_at(const Reader *r, Cell cell)
{
    int place = r->place[cell];
    return place >= 0 && place < r->cells.count ? names_get(&r->cells, place) : "";
}

static bool read_headings(Reader *r, Word line)
{
    r->separator = line.at[strcspn(line.at, ",;\t\n")];
    if (!split_cells(r, line))
        return false;
    for (int c = 0; c < r->cells.count; c++) {
        Word heading = word_of(names_get(&r->cells, c));
        int cell = word_among(heading, headings);
        if (heading.length > 0 && (cell < 0 || r->place[cell] >= 0))
            return reader_fail(r,
                               "expected the headings period, name, lower, upper and cost, once "
                               "each, but found \"%.*s\"",
                               SHOW(heading));
        if (cell >= 0)
            r->place[cell] = c;
    }
    return (r->place[PERIOD] >= 0 && r->place[NAME] >= 0) ||
           reader_fail(r, "the headings period and name are needed");
}

/* Among commas, "1,000" could be a thousand or one. */
static bool read_number(Reader *r, Cell cell, double *value)
{
    const char *text = cell_at(r, cell);
    *value = NAN;
    char *plain = string_copy(text), *comma = strchr(plain, ',');
    bool unclear =
        comma && r->separator == ',' && strlen(comma) == 4 && plain[*plain == '-'] != '0';
    if (comma)
        *comma = '.';
    bool ok = !*text || (!unclear && number_parse(word_of(plain), value));
    free(plain);
    if (!ok)
        return reader_fail(r, "the %s \"%.200s\" is not a number; write it as 1234.5",
                           headings[cell], text);
    if (fabs(*value) >= HUGE_NUMBER)
        *value = copysign(INFINITY, *value);
    return !isinf(*value) || cell == (*value > 0 ? UPPER : LOWER) ||
           reader_fail(r, "the %s cannot be %.200s", headings[cell], text);
}

static bool find_variable(Reader *r, Change *change)
{
    Word name = word_of(cell_at(r, NAME));
    int column = names_find(&r->model->columns, name), row = names_find(&r->model->rows, name);
    if (column < 0 && (row < 0 || row >= r->rows)) {
        column = names_find_any_case(&r->model->columns, name);
        row = names_find_any_case(&r->model->rows, name);
    }
    row = row < r->rows ? row : -1;
    if (column < 0 && row < 0)
        return reader_fail(r, "this party has no row or variable \"%.*s\" of its own", SHOW(name));
    if (column < 0 && !isnan(change->cost))
        return reader_fail(r, "\"%.*s\" is a row, and has no cost", SHOW(name));
    if (column >= 0 && row >= 0 && !(isnan(change->range.lower) && isnan(change->range.upper)))
        return reader_fail(r, "\"%.*s\" is both a row and a variable; rename one", SHOW(name));
    change->variable = column >= 0 ? column : r->model->columns.count + row;
    return true;
}

static bool read_change(Reader *r)
{
    Change change = {.line = r->line};
    for (int c = 0; c < r->cells.count; c++) {
        bool headed = false;
        for (int cell = 0; cell < CELL_COUNT; cell++)
            headed |= r->place[cell] == c;
        if (!headed && *names_get(&r->cells, c))
            return reader_fail(r, "the cell \"%.200s\" has no heading", names_get(&r->cells, c));
    }
    if (!number_parse_count(word_of(cell_at(r, PERIOD)), MAX_PERIODS, &change.period) ||
        change.period == 0)
        return reader_fail(r, "the period must be a whole number from 1 to %d, not \"%.200s\"",
                           MAX_PERIODS, cell_at(r, PERIOD));
    if (!read_number(r, LOWER, &change.range.lower) ||
        !read_number(r, UPPER, &change.range.upper) || !read_number(r, COST, &change.cost) ||
        !find_variable(r, &change))
        return false;
    if (change.range.lower > change.range.upper)
        return reader_fail(r, "the lower limit is above the upper one");
    APPEND(r->schedule->changes, r->schedule->count, change);
    return true;
}

static int by_period(const void *a, const void *b)
{
    const Change *left = a, *right = b;
    if (left->period != right->period)
        return left->period - right->period;
    return left->variable != right->variable ? left->variable - right->variable
                                             : left->line - right->line;
}

static bool disagree(double a, double b)
{
    return a < b || a > b;
}

static bool sort_changes(Reader *r)
{
    Change *changes = r->schedule->changes;
    if (!changes)
        return true;
    qsort(changes, (size_t)r->schedule->count, sizeof *changes, by_period);
    for (int c = 1; c < r->schedule->count; c++) {
        Change now = changes[c];
        for (int e = c - 1;
             e >= 0 && changes[e].period == now.period && changes[e].variable == now.variable; e--)
            if (disagree(now.cost, changes[e].cost) ||
                disagree(now.range.lower, changes[e].range.lower) ||
                disagree(now.range.upper, changes[e].range.upper))
                return fail_at(r->error, r->path, now.line,
                               "line %d gives another value for the same name and period",
                               changes[e].line);
    }
    return true;
}

bool schedule_parse(const char *path, const char *text, Model *model, int rows, Schedule *schedule,
                    Error *error)
{
    Reader r = {path, model, rows, schedule, error, .place = {-1, -1, -1, -1, -1}};
    Word line;
    bool ok = true, headed = false;
    for (Lines lines = {text, 0}; ok && lines_next(&lines, &line);) {
        r.line = lines.number;
        if ((int)strspn(line.at, ",;\t\" ") >= line.length ||
            (!headed && strncasecmp(line.at, "sep=", 4) == 0))
            continue;
        ok = headed ? split_cells(&r, line) && read_change(&r) : read_headings(&r, line);
        headed = true;
    }
    names_free(&r.cells);
    return ok && sort_changes(&r);
}

bool schedule_read(const char *path, Model *model, int rows, Schedule *schedule, Error *error)
{
    Buffer text = {0};
    bool ok = text_load(path, &text, error) &&
              schedule_parse(path, text.data, model, rows, schedule, error);
    buffer_free(&text);
    return ok;
}
