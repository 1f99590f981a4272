#include "division/discovery/narrow.h"

#include "common/base/memory.h"

/* Which variables go. They go so that what is left of the basis is a basis. */
typedef struct {
    const Lp *lp;
    const Range *ranges;
    bool *gone; /* [variables] */
    int *left;  /* [rows] how many of its columns stay */
    int *last;  /* [rows] the exclusive or of those, which is the column if there is one */
    int *lonely, lonely_count; /* rows that have been left with one */
} Thinning;

static bool is_fixed(const Thinning *t, int k)
{
    return t->ranges[k].lower == t->ranges[k].upper && t->lp->basis[k] != BASIC;
}

static void count_column(Thinning *t, int j, int change)
{
    FOR_COLUMN (e, t->lp->program, j) {
        if (e->index >= t->lp->rows)
            break;
        t->last[e->index] ^= j;
        if ((t->left[e->index] += change) == 1 && change < 0)
            APPEND(t->lonely, t->lonely_count, e->index);
    }
}

/* A fixed row with one column left fixes that column, and both go. The caller frees the result. */
static bool *find_gone(const Lp *lp, const Range *ranges)
{
    Thinning t = {lp, ranges, NEW(bool, lp->variables), NEW(int, lp->rows), NEW(int, lp->rows)};
    for (int j = 0; j < lp->columns; j++)
        if (!(t.gone[j] = is_fixed(&t, j)))
            count_column(&t, j, 1);
    for (int i = 0; i < lp->rows; i++)
        if (t.left[i] == 1)
            APPEND(t.lonely, t.lonely_count, i);
    for (int next = 0; next < t.lonely_count; next++) {
        int i = t.lonely[next], j = t.last[i];
        if (t.left[i] == 1 && is_fixed(&t, lp->columns + i) && lp->basis[j] == BASIC) {
            t.gone[j] = t.gone[lp->columns + i] = true;
            count_column(&t, j, -1);
        }
    }
    for (int i = 0; i < lp->rows; i++)
        t.gone[lp->columns + i] |= t.left[i] == 0 && lp->basis[lp->columns + i] == BASIC;
    free(t.left);
    free(t.last);
    free(t.lonely);
    return t.gone;
}

/* Numbers what stays, and gives it its units and its basis status. */
static void number_variables(Narrow *narrow, const Lp *lp, const bool *gone, const double *unit)
{
    int all = lp->columns + lp->program->row_count, next = 0;
    narrow->place = NEW(int, all);
    narrow->unit = NEW(double, all + 1);
    narrow->basis = NEW(unsigned char, all + 1);
    for (int k = 0; k <= all; k++) {
        if (k == lp->columns)
            narrow->unit[next++] = 1;
        if (k == all || (narrow->place[k] = k < lp->variables && gone[k] ? -1 : next) < 0)
            continue;
        narrow->unit[next] = unit[k];
        narrow->basis[next++] = k < lp->variables ? lp->basis[k] : BASIC;
    }
}

static void add_columns(Narrow *narrow, const Lp *lp, const Range *ranges, int columns)
{
    Program *program = &narrow->part.model.program;
    for (int j = 0; j < lp->columns; j++) {
        bool stays = narrow->place[j] >= 0;
        narrow->rest[j] = lp->value[j];
        if (stays)
            program_add_column(program, 0, ranges[j]);
        else if (lp->value[j] == 0)
            continue;
        FOR_COLUMN (e, lp->program, j) {
            int row = narrow->place[lp->columns + e->index] - columns;
            if (row >= 0 && stays)
                program_put(program, row, e->value);
            else if (row >= 0)
                total_add(&narrow->given[row], e->value, lp->value[j]);
        }
    }
    program_add_column(program, 0, (Range){1, 1});
    for (int i = 0; i < program->row_count; i++) {
        program_put(program, i, total_clean(narrow->given[i]));
        narrow->given[i] = (Total){0, narrow->given[i].size - fabs((double)narrow->given[i].value)};
    }
}

Narrow *narrow_create(const Part *wide, const Lp *lp, const Range *ranges, const double *unit)
{
    Narrow *narrow = NEW(Narrow, 1);
    Program *program = &narrow->part.model.program;
    bool *gone = find_gone(lp, ranges);
    number_variables(narrow, lp, gone, unit);
    int columns = 1;
    for (int k = 0; k < lp->variables; k++) {
        if (k < lp->columns)
            columns += !gone[k];
        else if (!gone[k])
            program_add_row(program, ranges[k]);
    }
    free(gone);
    narrow->part.private_rows = program->row_count;
    for (int i = 0; i < part_resource_count(wide); i++)
        program_add_row(program, RANGE_FREE);
    narrow->wide_columns = lp->columns;
    narrow->rest = NEW(double, lp->columns);
    narrow->given = NEW(Total, program->row_count);
    add_columns(narrow, lp, ranges, columns);
    return narrow;
}

void narrow_free(Narrow *narrow)
{
    if (!narrow)
        return;
    model_free(&narrow->part.model);
    free(narrow->place);
    free(narrow->rest);
    free(narrow->given);
    free(narrow->unit);
    free(narrow->basis);
    free(narrow);
}

Lp *narrow_lp(const Narrow *narrow, int rows, double deadline)
{
    const Program *program = &narrow->part.model.program;
    Lp *lp = lp_create_in_units(program, rows, COPY(narrow->unit, program->column_count + rows),
                                deadline);
    lp_set_basis(lp, narrow->basis, lp->variables);
    lp_set_given(lp, narrow->given);
    return lp;
}

void narrow_pick(const Narrow *narrow, const double *wide, double last, double *out)
{
    for (int j = 0; j < narrow->wide_columns; j++)
        if (narrow->place[j] >= 0)
            out[narrow->place[j]] = wide[j];
    out[narrow->part.model.program.column_count - 1] = last;
}

void narrow_widen(const Narrow *narrow, const double *x, double *wide)
{
    for (int j = 0; j < narrow->wide_columns; j++)
        wide[j] = narrow->place[j] >= 0 ? x[narrow->place[j]] : narrow->rest[j];
}
