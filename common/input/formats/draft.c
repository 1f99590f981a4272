#include "common/input/formats/draft.h"

#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/model/tolerance.h"

struct Triplet {
    int row, column;
    double value;
};

static bool check_new_name(Draft *draft, const Names *names, Word name, const char *kind)
{
    if (name.length > MAX_NAME_BYTES)
        return draft_fail(draft, "the name \"%.40s...\" is longer than the limit of %d bytes",
                          name.at, MAX_NAME_BYTES);
    return names->count < MAX_ROWS_OR_COLUMNS ||
           draft_fail(draft, "more than the limit of %d %s", MAX_ROWS_OR_COLUMNS, kind);
}

int draft_add_row(Draft *draft, Word name)
{
    Model *model = draft->model;
    if (!check_new_name(draft, &model->rows, name, "rows"))
        return -1;
    int earlier = name.length > 0 ? names_find(&model->rows, name) : -1;
    if (earlier >= 0) {
        error_set_at(draft->error, draft->path, draft->line,
                     "the row name \"%.*s\" is already used on line %d", SHOW(name),
                     model->row_lines[earlier]);
        return -1;
    }
    int row = model->rows.count;
    GROW(model->row_lines, row);
    model->row_lines[row] = draft->line;
    if (name.length > 0) {
        names_add(&model->rows, name);
    } else { /* a stand-in that no file can hold, and that keeps the hash table spread */
        char *stand_in = string_format("\n%d", row);
        names_add(&model->rows, word_of(stand_in));
        free(stand_in);
    }
    return program_add_row(&model->program, RANGE_FREE);
}

int draft_column(Draft *draft, Word name)
{
    Model *model = draft->model;
    int column = names_find(&model->columns, name);
    if (column >= 0 || !check_new_name(draft, &model->columns, name, "columns"))
        return column;
    names_add(&model->columns, name);
    return program_add_column(&model->program, 0, RANGE_POSITIVE);
}

bool draft_check_number(Draft *draft, double value)
{
    if (isnan(value))
        return draft_fail(draft, "a coefficient is not a number (NaN)");
    return fabs(value) < HUGE_NUMBER ||
           draft_fail(draft, "the coefficient %g is beyond the limit of %g", value, HUGE_NUMBER);
}

bool draft_put(Draft *draft, int row, int column, double value)
{
    if (!draft_check_number(draft, value))
        return false;
    if (row == DRAFT_OBJECTIVE)
        draft->model->program.columns[column].cost += value;
    else if (value != 0)
        APPEND(draft->triplets, draft->triplet_count, (struct Triplet){row, column, value});
    return true;
}

void draft_note_constant(Draft *draft, int row, double constant)
{
    if (constant != 0 && fabs(constant) < HUGE_NUMBER)
        sparse_add(&draft->model->row_constants, row, constant);
}

bool draft_set_range(Draft *draft, Range *target, Range range)
{
    if (isnan(range.lower) || isnan(range.upper))
        return draft_fail(draft, "%s limit is not a number (NaN)",
                          isnan(range.lower) ? "a lower" : "an upper");
    if (!(range.lower < HUGE_NUMBER))
        return draft_fail(draft, "a lower limit cannot be infinite (%g or more)", HUGE_NUMBER);
    if (!(range.upper > -HUGE_NUMBER))
        return draft_fail(draft, "an upper limit cannot be minus infinite (%g or less)",
                          -HUGE_NUMBER);
    target->lower = range.lower <= -HUGE_NUMBER ? -INFINITY : range.lower;
    target->upper = range.upper >= HUGE_NUMBER ? INFINITY : range.upper;
    return true;
}

/* Row i of the file becomes "ci", as in CPLEX. */
static void name_unnamed_rows(Model *model)
{
    if (!memchr(buffer_text(&model->rows.text), '\n', model->rows.text.size))
        return;
    Names named = {0};
    for (int i = 0; i < model->rows.count; i++) {
        const char *name = names_get(&model->rows, i);
        if (name[0] != '\n') {
            names_add(&named, word_of(name));
            continue;
        }
        char *wanted = string_format("c%d", i + 1);
        names_add_unique(&named, wanted, &model->rows);
        free(wanted);
    }
    names_free(&model->rows);
    model->rows = named;
}

/* The triplets by row, in the file's order within each: a counting sort. */
static Program gather_rows(const Draft *draft)
{
    Program rows = {.row_count = draft->model->program.column_count,
                    .column_count = draft->model->program.row_count,
                    .entry_count = draft->triplet_count};
    rows.columns = NEW(Column, rows.column_count + 1);
    rows.entries = NEW(Entry, rows.entry_count);
    for (int t = 0; t < draft->triplet_count; t++)
        rows.columns[draft->triplets[t].row + 1].start++;
    for (int i = 1; i < rows.column_count; i++)
        rows.columns[i].end = rows.columns[i].start += rows.columns[i - 1].start;
    for (int t = 0; t < draft->triplet_count; t++) {
        const struct Triplet *triplet = &draft->triplets[t];
        rows.entries[rows.columns[triplet->row].end++] = (Entry){triplet->column, triplet->value};
    }
    return rows;
}

/* Takes the entries of `sorted`, with those that share a place added up. */
static void merge_entries(Program *program, Program *sorted)
{
    Entry *entries = program->entries = sorted->entries;
    int count = 0;
    for (int j = 0; j < program->column_count; j++) {
        program->columns[j].start = count;
        for (int k = sorted->columns[j].start; k < sorted->columns[j].end;) {
            Entry entry = entries[k++];
            while (k < sorted->columns[j].end && entries[k].index == entry.index)
                entry.value += entries[k++].value;
            if (entry.value != 0)
                entries[count++] = entry;
        }
        program->columns[j].end = count;
    }
    program->entry_count = count;
    sorted->entries = NULL;
}

/* Limits that cross only within the tolerance count as met, at any point between them. */
static void uncross(Range *range)
{
    double overlap = range->lower - range->upper;
    if (overlap > 0 && overlap <= TOL_FEASIBLE * range_size(*range) + TOL_CLOSED)
        range->lower = range->upper;
}

static void uncross_limits(Program *program)
{
    for (int j = 0; j < program->column_count; j++)
        uncross(&program->columns[j].range);
    for (int i = 0; i < program->row_count; i++)
        uncross(&program->rows[i]);
}

bool draft_finish(Draft *draft, bool ok)
{
    if (ok) {
        name_unnamed_rows(draft->model);
        uncross_limits(&draft->model->program);
        Program rows = gather_rows(draft), sorted = program_transpose(&rows);
        merge_entries(&draft->model->program, &sorted);
        program_free(&rows);
        program_free(&sorted);
    }
    if (ok && draft->has_integers)
        warn(draft->error, "%s: integer marks are ignored; this is the LP relaxation", draft->path);
    free(draft->triplets);
    return ok;
}
