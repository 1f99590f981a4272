/* The MPS format, free and fixed. */
#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/input/formats/draft.h"
#include "common/input/formats/read.h"
#include "common/input/formats/text.h"

typedef enum { NAME, OBJSENSE, OBJNAME, ROWS, COLUMNS, RHS, RANGES, BOUNDS, ENDATA, OTHER } Section;

/* In the order of Section. All from OTHER on are not linear. */
static const char *const section_names[] = {
    "NAME",     "OBJSENSE", "OBJNAME", "ROWS",       "COLUMNS", "RHS",
    "RANGES",   "BOUNDS",   "ENDATA",  "QUADOBJ",    "QMATRIX", "QSECTION",
    "QCMATRIX", "CSECTION", "SOS",     "INDICATORS", "PWLOBJ",  NULL};

enum { MAX_FIELDS = 6 };

typedef struct {
    Word at[MAX_FIELDS];
    int count;
} Fields;

typedef struct {
    char type; /* N, L, G or E */
    bool has_rhs, has_range;
    double rhs, range;
    int last_column; /* plus one */
} RowData;

typedef struct {
    bool any, lower;
} BoundsGiven;

typedef struct {
    Draft draft;
    bool fixed;
    Section section;
    Word objective; /* empty until an N row or OBJNAME gives it */
    bool objective_declared;
    RowData *rows, objective_row;
    BoundsGiven *given; /* by column, from BOUNDS on */
    bool in_integers, in_cuts;
    Word vector; /* the name of this section's first RHS, RANGES or BOUNDS vector */
    bool other_vector_warned;
    Word column_name; /* of the previous COLUMNS line */
    int column, freed_lower_bounds;
} Reader;

static bool same(Word a, Word b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.at, b.at, (size_t)a.length) == 0);
}

/* Whether a line may end after these fields. A name may start with "$" too. */
static bool starts_comment(Reader *r, Word word, const Fields *fields)
{
    if (word.at[0] != '$' || word.length == 1 || fields->count >= 5)
        return word.at[0] == '$';
    Model *model = r->draft.model;
    if (r->section == ROWS)
        return fields->count == 2;
    if (r->section == BOUNDS)
        return fields->count >= 3 && names_find(&model->columns, word) < 0;
    return fields->count >= 2 && names_find(&model->rows, word) < 0 && !same(word, r->objective);
}

static bool split_free(Reader *r, Word line, Fields *fields)
{
    for (Word word; (word = word_take(&line)).length > 0 && !starts_comment(r, word, fields);) {
        if (fields->count == MAX_FIELDS)
            return draft_fail(&r->draft, "too many fields on one line");
        fields->at[fields->count++] = word;
    }
    return true;
}

/* Names may hold spaces here. Empty fields are left out, as they are in the free format. */
static bool split_fixed(Reader *r, Word line, Fields *fields)
{
    static const int starts[] = {1, 4, 14, 24, 39, 49, 61};
    for (int f = 0; f < MAX_FIELDS && starts[f] < line.length; f++) {
        if (!is_blank(line.at[starts[f] - 1]))
            return draft_fail(&r->draft, "the fields do not stand in the columns of fixed MPS");
        int end = starts[f + 1] < line.length ? starts[f + 1] : line.length;
        Word word = word_trim((Word){line.at + starts[f], end - starts[f]});
        if (word.length > 0 && word.at[0] == '$' && (f == 2 || f == 4))
            break;
        if (word.length == 0 && f == 1 && r->section == COLUMNS)
            word = r->column_name;
        if (word.length > 0)
            fields->at[fields->count++] = word;
    }
    return true;
}

static bool read_number(Reader *r, Word word, double *value)
{
    return number_parse(word, value) ||
           draft_fail(&r->draft, "\"%.*s\" is not a number", SHOW(word));
}

static bool read_sense(Reader *r, Word word)
{
    static const char *const senses[] = {"min",      "minimize", "minimise", "max",
                                         "maximize", "maximise", NULL};
    int sense = word_among(word, senses);
    if (sense < 0)
        return draft_fail(&r->draft, "the sense must be MIN or MAX, not \"%.*s\"", SHOW(word));
    r->draft.model->maximise = sense >= 3;
    r->draft.model->sense_line = r->draft.line;
    return true;
}

static bool read_row(Reader *r, const Fields *fields)
{
    static const char *const types[] = {"N", "L", "G", "E", NULL};
    int type = word_among(fields->at[0], types);
    if (fields->count != 2 || type < 0)
        return draft_fail(&r->draft, "expected a row's type (N, L, G or E) and its name");
    Word name = fields->at[1];
    if (r->objective_declared && same(name, r->objective))
        return draft_fail(&r->draft, "the row name \"%.*s\" is already the objective's",
                          SHOW(name));
    if (type == 0 && !r->objective_declared &&
        (r->objective.length == 0 || same(name, r->objective))) {
        r->objective = name;
        r->objective_declared = true;
        return true;
    }
    int row = draft_add_row(&r->draft, name);
    if (row < 0)
        return false;
    GROW(r->rows, row);
    r->rows[row] =
        (RowData){.type = types[r->in_cuts ? 0 : type][0]}; /* cuts are no part of the LP */
    return true;
}

/* One pair "row value". The row may be DRAFT_OBJECTIVE. */
static RowData *read_pair(Reader *r, const Word pair[2], int *row, double *value)
{
    bool objective = r->objective_declared && same(pair[0], r->objective);
    *row = objective ? DRAFT_OBJECTIVE : names_find(&r->draft.model->rows, pair[0]);
    if (!objective && *row < 0) {
        error_set_at(r->draft.error, r->draft.path, r->draft.line,
                     "the row \"%.*s\" is not declared in ROWS", SHOW(pair[0]));
        return NULL;
    }
    if (!read_number(r, pair[1], value))
        return NULL;
    return objective ? &r->objective_row : &r->rows[*row];
}

static bool read_column(Reader *r, const Fields *fields)
{
    if (fields->count >= 3 && word_is(fields->at[fields->count - 2], "'MARKER'")) {
        Word mark = fields->at[fields->count - 1];
        r->draft.has_integers = true;
        r->in_integers = word_is(mark, "'INTORG'");
        return r->in_integers || word_is(mark, "'INTEND'") ||
               draft_fail(&r->draft, "the marker %.*s is not supported", SHOW(mark));
    }
    if (fields->count != 3 && fields->count != 5)
        return draft_fail(&r->draft, "expected a column's name and one or two pairs \"row value\"");
    if (!same(fields->at[0], r->column_name))
        r->column = draft_column(&r->draft, r->column_name = fields->at[0]);
    if (r->column >= 0 && r->in_integers) /* binary by convention, unless BOUNDS names it */
        r->draft.model->program.columns[r->column].range.upper = 1;
    for (int f = 1; r->column >= 0 && f < fields->count; f += 2) {
        int row = 0;
        double value = 0;
        RowData *data = read_pair(r, fields->at + f, &row, &value);
        if (!data || !draft_put(&r->draft, row, r->column, value))
            return false;
        if (data->last_column == r->column + 1)
            return draft_fail(&r->draft, "the column \"%.*s\" has two entries in the row \"%.*s\"",
                              SHOW(r->column_name), SHOW(fields->at[f]));
        data->last_column = r->column + 1;
    }
    return r->column >= 0;
}

/* A file may offer several vectors in a section. The first one counts. */
static bool is_first_vector(Reader *r, Word name)
{
    if (r->vector.length == 0)
        r->vector = name;
    if (same(name, r->vector))
        return true;
    if (!r->other_vector_warned)
        warn(r->draft.error, "%s:%d: only the first %s vector, \"%.*s\", is used", r->draft.path,
             r->draft.line, section_names[r->section], SHOW(r->vector));
    r->other_vector_warned = true;
    return false;
}

static Range row_range(const RowData *row)
{
    Range range = {row->type == 'G' || row->type == 'E' ? row->rhs : -INFINITY,
                   row->type == 'L' || row->type == 'E' ? row->rhs : INFINITY};
    if (!row->has_range || row->type == 'N')
        return range;
    if (row->type == 'L' || (row->type == 'E' && row->range < 0))
        return (Range){row->rhs - fabs(row->range), row->rhs};
    return (Range){row->rhs, row->rhs + fabs(row->range)};
}

static bool read_rhs_or_range(Reader *r, const Fields *fields)
{
    if (fields->count < 2 || fields->count > 5)
        return draft_fail(&r->draft, "expected one or two pairs \"row value\"");
    bool named = fields->count % 2 == 1;
    if (named && !is_first_vector(r, fields->at[0]))
        return true;
    for (int f = named; f < fields->count; f += 2) {
        int row = 0;
        double value = 0;
        RowData *data = read_pair(r, fields->at + f, &row, &value);
        if (!data)
            return false;
        bool *given = r->section == RHS ? &data->has_rhs : &data->has_range;
        if (*given)
            return draft_fail(&r->draft, "the row \"%.*s\" has two values in %s",
                              SHOW(fields->at[f]), section_names[r->section]);
        *given = true;
        *(r->section == RHS ? &data->rhs : &data->range) = value;
        Range checked;
        if (row == DRAFT_OBJECTIVE ? !draft_check_number(&r->draft, value)
                                   : !draft_set_range(&r->draft, &checked, row_range(data)))
            return false;
    }
    return true;
}

typedef enum { UP, LO, FX, UI, LI, FR, MI, PL, BV } BoundType;

static bool apply_bound(Reader *r, BoundType type, int column, double value)
{
    Range *target = &r->draft.model->program.columns[column].range;
    BoundsGiven *given = &r->given[column];
    Range range = given->any ? *target : RANGE_POSITIVE;
    bool upper = type == UP || type == UI;
    if (upper && value < 0 && !given->lower) {
        range.lower = -INFINITY;
        r->freed_lower_bounds++;
    }
    if (upper || type == FX)
        range.upper = value;
    if (type == LO || type == LI || type == FX)
        range.lower = value;
    if (type == FR || type == MI)
        range.lower = -INFINITY;
    if (type == FR || type == PL)
        range.upper = INFINITY;
    if (type == BV)
        range = (Range){0, 1};
    *given = (BoundsGiven){true, given->lower || (!upper && type != PL)};
    r->draft.has_integers |= type == UI || type == LI || type == BV;
    return draft_set_range(&r->draft, target, range);
}

/* type [vector] column [value] */
static bool read_bound(Reader *r, const Fields *fields)
{
    static const char *const types[] = {"UP", "LO", "FX", "UI", "LI", "FR", "MI", "PL", "BV", NULL};
    Names *columns = &r->draft.model->columns;
    int type = word_among(fields->at[0], types);
    if (type < 0)
        return draft_fail(&r->draft, "the bound type \"%.*s\" is not supported",
                          SHOW(fields->at[0]));
    bool needs_value = type < FR;
    if (fields->count < 2 + needs_value || fields->count > 4)
        return draft_fail(&r->draft, "expected a bound's type, its column and its value");
    bool named =
        fields->count == 4 ||
        (fields->count == 3 && !needs_value &&
         (names_find(columns, fields->at[2]) >= 0 || names_find(columns, fields->at[1]) < 0));
    if (named && !is_first_vector(r, fields->at[1]))
        return true;
    int column = names_find(columns, fields->at[1 + named]);
    if (column < 0)
        return draft_fail(&r->draft, "the column \"%.*s\" is not declared in COLUMNS",
                          SHOW(fields->at[1 + named]));
    double value = 0;
    return (!needs_value || read_number(r, fields->at[2 + named], &value)) &&
           apply_bound(r, (BoundType)type, column, value);
}

static bool read_data(Reader *r, Word line)
{
    Fields fields = {0};
    if (r->section == OBJSENSE)
        return read_sense(r, word_trim(line));
    if (r->section == OBJNAME) {
        r->objective = word_trim(line);
        return true;
    }
    if (r->section == NAME)
        return draft_fail(&r->draft, "expected ROWS, but found \"%.*s\"", SHOW(word_trim(line)));
    if (r->section >= OTHER)
        return draft_fail(&r->draft, "the section %s is not supported: only linear models are",
                          section_names[r->section]);
    if (!(r->fixed ? split_fixed : split_free)(r, line, &fields))
        return false;
    if (fields.count == 0)
        return true;
    if (r->section == ROWS)
        return read_row(r, &fields);
    if (r->section == COLUMNS)
        return read_column(r, &fields);
    return r->section == BOUNDS ? read_bound(r, &fields) : read_rhs_or_range(r, &fields);
}

/* A heading stands alone on its line, except for the few that take an argument. */
static int heading_of(const Reader *r, Word line)
{
    bool indented = is_blank(line.at[0]);
    Word first = word_take(&line);
    bool alone = word_trim(line).length == 0;
    if (!alone && indented && r->section >= ROWS)
        return -1;
    int section = word_among(first, section_names);
    if (word_is(first, "LAZYCONS") || word_is(first, "USERCUTS"))
        return alone || !indented ? ROWS : -1; /* a level may follow */
    if (word_is(first, "OBJSEN"))
        section = OBJSENSE;
    bool takes_argument = section <= OBJNAME ? r->section < ROWS : section >= OTHER;
    return alone || takes_argument ? section : -1;
}

static bool open_section(Reader *r, Section section, Word line)
{
    if ((section == ROWS && r->section > ROWS) || (section == COLUMNS && r->given))
        return draft_fail(&r->draft, "the section %s comes too late", section_names[section]);
    r->section = section;
    r->vector = word_of("");
    if (section == BOUNDS && !r->given)
        r->given = NEW(BoundsGiven, r->draft.model->program.column_count);
    r->in_cuts = word_is(word_take(&line), "USERCUTS");
    bool has_value = (section == OBJSENSE || section == OBJNAME) && word_trim(line).length > 0;
    return !has_value || read_data(r, line);
}

static bool conclude(Reader *r)
{
    Model *model = r->draft.model;
    if (r->objective.length > 0 && !r->objective_declared)
        return draft_fail(&r->draft, "OBJNAME gives \"%.*s\", which is no N row",
                          SHOW(r->objective));
    for (int i = 0; r->rows && i < model->program.row_count; i++)
        if (!draft_set_range(&r->draft, &model->program.rows[i], row_range(&r->rows[i])))
            return false;
    for (int i = 0; r->rows && i < model->program.row_count; i++)
        if (r->rows[i].type == 'N')
            draft_note_constant(&r->draft, i, -r->rows[i].rhs);
    model->constant = 0 - r->objective_row.rhs;
    if (model->constant != 0)
        warn(r->draft.error,
             "%s: the objective has an RHS, and tools disagree on its sign; as in CPLEX it is read "
             "as the constant %s, where GLPK would add %s",
             r->draft.path, number_short(model->constant, 10).text,
             number_short(-model->constant, 10).text);
    if (r->freed_lower_bounds > 0)
        warn(r->draft.error,
             "%s: a negative UP bound makes the lower bound minus infinity (%d column%s)",
             r->draft.path, r->freed_lower_bounds, plural(r->freed_lower_bounds));
    return true;
}

/* PuLP marks a maximisation with the comment "*SENSE:Maximize". */
static bool read_comment(Reader *r, Word comment)
{
    Word text = word_trim((Word){comment.at + 1, comment.length - 1});
    if (r->section >= ROWS || text.length <= 6 || !word_is((Word){text.at, 6}, "SENSE:"))
        return true;
    return read_sense(r, word_trim((Word){text.at + 6, text.length - 6}));
}

static bool read_lines(Reader *r, const char *text)
{
    Word line;
    bool ok = true;
    for (Lines lines = {text, 0}; ok && r->section != ENDATA && lines_next(&lines, &line);) {
        r->draft.line = lines.number;
        Word content = word_trim(line);
        if (content.length == 0)
            continue;
        bool comment = content.at[0] == '*' && (content.at == line.at || r->section < ROWS ||
                                                content.length == 1 || is_blank(content.at[1]));
        int heading = comment ? -1 : heading_of(r, line);
        if (comment)
            ok = read_comment(r, content);
        else
            ok = heading >= 0 ? open_section(r, (Section)heading, line) : read_data(r, line);
    }
    if (ok && r->section != ENDATA)
        return draft_fail(&r->draft, "expected ENDATA, but the file ends; it may be cut short");
    return ok && conclude(r);
}

static bool parse(const char *path, const char *text, bool fixed, Model *model, Error *error)
{
    Reader reader = {.draft = {.model = model, .path = path, .error = error}, .fixed = fixed};
    bool ok = draft_finish(&reader.draft, read_lines(&reader, text));
    free(reader.rows);
    free(reader.given);
    return ok;
}

/* A file that is not free MPS may be fixed. If it is neither, the reading that got further knows
 * better what is wrong. */
bool model_parse_mps(const char *path, const char *text, Model *model, Error *error)
{
    Error as_fixed = *error;
    if (parse(path, text, false, model, error))
        return true;
    model_free(model);
    bool ok = parse(path, text, true, model, &as_fixed);
    if (ok || as_fixed.line > error->line)
        *error = as_fixed;
    return ok;
}
