/* periods.csv, as people type it and as spreadsheets save it. */
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/base/suggest.h"
#include "common/input/formats/decimal_mark.h"
#include "common/input/formats/text.h"
#include "common/model/schedule.h"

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
    Names titles;          /* the cells of the line with the headings */
    Habits habits;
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

static bool is_note(const char *title)
{
    static const char *const notes[] = {"note",    "notes",  "comment",     "comments", "remark",
                                        "remarks", "reason", "description", NULL};
    return word_among(word_of(title), notes) >= 0;
}

static bool is_nearly_heading(const char *title)
{
    for (int cell = 0; cell < CELL_COUNT; cell++)
        if (suggest_distance(title, headings[cell]) <= 1)
            return true;
    return false;
}

static char separator_of(Word line)
{
    return line.at[strcspn(line.at, ",;\t\n")];
}

/* The line with the headings is the first that has the cell "period" or "name". Those above it are
 * a title. */
static int find_headings(const char *text)
{
    Error ignored = {0};
    Reader r = {.path = "", .error = &ignored};
    Word line;
    int found = 0;
    for (Lines lines = {text, 0}; found == 0 && lines_next(&lines, &line);) {
        r.separator = separator_of(line);
        split_cells(&r, line);
        for (int c = 0; r.cells.count > 1 && c < r.cells.count; c++) {
            int cell = word_among(word_of(names_get(&r.cells, c)), headings);
            if (cell == PERIOD || cell == NAME)
                found = lines.number;
        }
    }
    names_free(&r.cells);
    return found;
}

static bool read_headings(Reader *r, Word line)
{
    r->separator = separator_of(line);
    if (!split_cells(r, line))
        return false;
    r->titles = names_copy(&r->cells);
    for (int c = 0; c < r->cells.count; c++) {
        const char *title = names_get(&r->cells, c);
        int cell = word_among(word_of(title), headings);
        if (cell >= 0 ? r->place[cell] >= 0 : is_nearly_heading(title))
            return reader_fail(r,
                               "expected the headings period, name, lower, upper and cost, once "
                               "each, but found \"%.200s\"",
                               title);
        if (cell >= 0)
            r->place[cell] = c;
    }
    return (r->place[PERIOD] >= 0 && r->place[NAME] >= 0) ||
           reader_fail(r, "the headings period and name are needed");
}
static bool read_number(Reader *r, Cell cell, double *value)
{
    const char *text = cell_at(r, cell);
    *value = NAN;
    Reading reading = *text ? habits_read(&r->habits, r->separator, text, value) : READING_DONE;
    if (reading == READING_UNCLEAR)
        return reader_fail(r,
                           "in the %s \"%.200s\", the mark could stand for decimals or for "
                           "thousands; write it as 1234 or 1.2340",
                           headings[cell], text);
    if (reading == READING_NO_NUMBER)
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

/* Notes are passed over, and so is the index that pandas writes first. A number under any other
 * heading was surely meant to change something. */
static bool check_other_cell(Reader *r, int c)
{
    const char *title = c < r->titles.count ? names_get(&r->titles, c) : "";
    const char *text = names_get(&r->cells, c);
    bool is_index =
        c == 0 && (!*title || strcmp(title, "Unnamed: 0") == 0 || strcmp(title, "index") == 0);
    if (!*text || is_index || is_note(title) || word_among(word_of(title), headings) >= 0)
        return true;
    if (!*title)
        return reader_fail(r, "the cell \"%.200s\" has no heading", text);
    double value = 0;
    return habits_read(&r->habits, r->separator, text, &value) == READING_NO_NUMBER ||
           reader_fail(r,
                       "expected the headings period, name, lower, upper and cost, but found a "
                       "number under \"%.200s\"",
                       title);
}

/* Spreadsheets and pandas may write the period 1 as 1.0. */
static bool read_period(Reader *r, int *period)
{
    const char *text = cell_at(r, PERIOD);
    size_t whole = strcspn(text, ".,");
    const char *decimals = text + whole + strspn(text + whole, ".,");
    bool is_whole = strspn(decimals, "0") == strlen(decimals) &&
                    strlen(decimals) != 3; /* 1.000 may be a thousand */
    return (is_whole && number_parse_count((Word){text, (int)whole}, MAX_PERIODS, period) &&
            *period > 0) ||
           reader_fail(r, "the period must be a whole number from 1 to %d, not \"%.200s\"",
                       MAX_PERIODS, text);
}

static bool learn_habits(Reader *r)
{
    for (int cell = LOWER; cell < CELL_COUNT; cell++)
        habits_learn(&r->habits, cell_at(r, (Cell)cell));
    return true;
}

static bool read_change(Reader *r)
{
    Change change = {.line = r->line};
    for (int c = 0; c < r->cells.count; c++)
        if (!check_other_cell(r, c))
            return false;
    if (!read_period(r, &change.period))
        return false;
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

static bool has_no_cells(Word line)
{
    return (int)strspn(line.at, ",;\t\" ") >= line.length;
}

static bool for_each_line(Reader *r, Lines lines, bool (*use)(Reader *r))
{
    for (Word line; lines_next(&lines, &line);) {
        r->line = lines.number;
        if (!has_no_cells(line) && !(split_cells(r, line) && use(r)))
            return false;
    }
    return true;
}

bool schedule_parse(const char *path, const char *text, Model *model, int rows, Schedule *schedule,
                    Error *error)
{
    Reader r = {path, model, rows, schedule, error, .place = {-1, -1, -1, -1, -1}};
    int first = find_headings(text);
    Lines lines = {text, 0};
    Word line;
    do {
        if (!lines_next(&lines, &line))
            return true;
    } while (lines.number < first || has_no_cells(line) || strncasecmp(line.at, "sep=", 4) == 0);
    r.line = lines.number;
    bool ok = read_headings(&r, line) && for_each_line(&r, lines, learn_habits) &&
              for_each_line(&r, lines, read_change);
    names_free(&r.cells);
    names_free(&r.titles);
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
