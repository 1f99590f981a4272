/* The writer of free MPS. */
#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/input/formats/write.h"

/* How one row is written. */
typedef struct {
    char type;
    double rhs, width; /* the width is 0 without a range */
    int twin;          /* the name of a second row that carries the upper limit, or -1 */
} Layout;

typedef struct {
    const Model *model;
    Names names; /* the rows', then the objective's, then the twins' */
    Layout *rows;
    Buffer *out;
} Writer;

/* A reader finds the far limit as rhs + width or rhs - width. Look for a width that is exact. */
static bool find_width(Range range, Layout *layout)
{
    double width = range.upper - range.lower;
    double tries[] = {width, nextafter(width, 0), nextafter(width, INFINITY)};
    for (int t = 0; width > 0 && t < LENGTH(tries); t++) {
        if (range.lower + tries[t] == range.upper)
            *layout = (Layout){'G', range.lower, tries[t], -1};
        else if (range.upper - tries[t] == range.lower)
            *layout = (Layout){'L', range.upper, tries[t], -1};
        else
            continue;
        return true;
    }
    return false;
}

static Layout lay_out(Writer *w, int i)
{
    Range range = w->model->program.rows[i];
    Layout layout = {'G', range.lower, 0, -1};
    if (isinf(range.lower))
        return isinf(range.upper) ? (Layout){'N', 0, 0, -1} : (Layout){'L', range.upper, 0, -1};
    if (range.lower == range.upper)
        layout.type = 'E';
    else if (isfinite(range.upper) && !find_width(range, &layout))
        layout.twin = names_add_unique(&w->names, names_get(&w->model->rows, i), NULL);
    return layout;
}

static void write_pair(Writer *w, const char *first, int row, double value)
{
    buffer_printf(w->out, " %s %s %s\n", first, names_get(&w->names, row),
                  number_exact(value).text);
}

static void write_rows(Writer *w, int objective)
{
    buffer_printf(w->out, "ROWS\n N %s\n", names_get(&w->names, objective));
    for (int i = 0; i < objective; i++) {
        w->rows[i] = lay_out(w, i);
        buffer_printf(w->out, " %c %s\n", w->rows[i].type, names_get(&w->names, i));
        if (w->rows[i].twin >= 0)
            buffer_printf(w->out, " L %s\n", names_get(&w->names, w->rows[i].twin));
    }
}

static void write_columns(Writer *w, int objective)
{
    const Program *program = &w->model->program;
    buffer_puts(w->out, "COLUMNS\n");
    for (int j = 0; j < program->column_count; j++) {
        const char *name = names_get(&w->model->columns, j);
        if (program->columns[j].cost != 0 || program_column(program, j).count == 0)
            write_pair(w, name, objective, program->columns[j].cost);
        FOR_COLUMN (e, program, j) {
            write_pair(w, name, e->index, e->value);
            if (w->rows[e->index].twin >= 0)
                write_pair(w, name, w->rows[e->index].twin, e->value);
        }
    }
}

static void write_limits(Writer *w, int objective)
{
    buffer_puts(w->out, "RHS\n");
    if (w->model->constant != 0)
        write_pair(w, "rhs", objective, -w->model->constant);
    for (int i = 0; i < objective; i++) {
        if (w->rows[i].rhs != 0)
            write_pair(w, "rhs", i, w->rows[i].rhs);
        if (w->rows[i].twin >= 0)
            write_pair(w, "rhs", w->rows[i].twin, w->model->program.rows[i].upper);
    }
    buffer_puts(w->out, "RANGES\n");
    for (int i = 0; i < objective; i++)
        if (w->rows[i].width != 0)
            write_pair(w, "range", i, w->rows[i].width);
}

static void write_bounds(const char *name, Range range, Buffer *out)
{
    if (range.lower == range.upper) {
        buffer_printf(out, " FX bound %s %s\n", name, number_exact(range.lower).text);
        return;
    }
    if (isinf(range.lower))
        buffer_printf(out, " %s bound %s\n", isinf(range.upper) ? "FR" : "MI", name);
    else if (range.lower != 0 || range.upper < 0)
        buffer_printf(out, " LO bound %s %s\n", name, number_exact(range.lower).text);
    if (isfinite(range.upper))
        buffer_printf(out, " UP bound %s %s\n", name, number_exact(range.upper).text);
}

void model_write_mps(const Model *model, Buffer *out)
{
    Writer w = {model, names_copy(&model->rows), NEW(Layout, model->rows.count), out};
    int objective = names_add_unique(&w.names, "objective", NULL);
    /* glpsol refuses OBJSENSE, so the sense is PuLP's comment. */
    buffer_printf(
        out, "%sNAME model\n",
        model->maximise
            ? "* Another solver has to be told to maximise, as by glpsol --max.\n*SENSE:Maximize\n"
            : "");
    write_rows(&w, objective);
    write_columns(&w, objective);
    write_limits(&w, objective);
    buffer_puts(out, "BOUNDS\n");
    for (int j = 0; j < model->columns.count; j++)
        write_bounds(names_get(&model->columns, j), model->program.columns[j].range, out);
    buffer_puts(out, "ENDATA\n");
    names_free(&w.names);
    free(w.rows);
}
