#include "common/model/standard_form.h"

#include "common/base/memory.h"

typedef struct {
    StandardForm *form;
    int longest;
    Stake stake;
    int *row_of;   /* [the program's rows] in the form, or -1 */
    int links;     /* the rows that tie copies together. They follow the private rows. */
    int next_link; /* the first that is not yet in use */
} Builder;

/* A range that is only rounding wide has no inside to speak of. */
static bool is_fixed(const Stake *stake, int k)
{
    Range range = stake->ranges[k];
    return range.upper - range.lower <= TOL_CLOSED * (stake->unit[k] + range_size(range));
}

/* A free private row limits nothing, and is left out. */
static bool is_left_out(const Stake *stake, int row)
{
    return row < stake->private_rows &&
           range_is_free(stake->ranges[stake->program->column_count + row]);
}

static int count_copies(const Builder *builder, Sparse entries)
{
    const Stake *stake = &builder->stake;
    int count = 0;
    FOR_ENTRIES (e, entries)
        count += e->index < stake->private_rows && !is_left_out(stake, e->index);
    int longest = builder->longest > 1 ? builder->longest : 1;
    return count > longest ? (count - 1) / longest + 1 : 1;
}

/* An entry of the program, in the standard form's row and its unit. */
static Entry place(const Builder *builder, Entry entry)
{
    const Stake *stake = &builder->stake;
    int row = builder->row_of[entry.index];
    if (entry.index >= stake->private_rows)
        return (Entry){row, entry.value};
    return (Entry){row, entry.value / stake->unit[stake->program->column_count + entry.index]};
}

static void open_column(Builder *builder, int k, double cost)
{
    StandardForm *form = builder->form;
    double unit = builder->stake.unit[k];
    Range range = {builder->stake.ranges[k].lower / unit, builder->stake.ranges[k].upper / unit};
    int j = program_add_column(&form->matrix, cost * unit, range);
    GROW(form->variable, j);
    form->variable[j] = k;
}

/* The copies share the cost, and the last has the shared rows. */
static void add_copies(Builder *builder, int k, double cost, Sparse entries)
{
    const Stake *stake = &builder->stake;
    Program *matrix = &builder->form->matrix;
    int copies = count_copies(builder, entries), at = 0;
    for (int copy = 0; copy < copies; copy++) {
        bool is_last = copy == copies - 1;
        open_column(builder, k, cost / copies);
        for (int taken = 0; at < entries.count && entries.entries[at].index < stake->private_rows &&
                            (is_last || taken < builder->longest);
             at++) {
            if (is_left_out(stake, entries.entries[at].index))
                continue;
            Entry entry = place(builder, entries.entries[at]);
            program_put(matrix, entry.index, entry.value * stake->unit[k]);
            taken++;
        }
        if (copy > 0)
            program_put(matrix, builder->next_link++, -1);
        if (!is_last)
            program_put(matrix, builder->next_link, 1);
    }
    for (; at < entries.count; at++) {
        Entry entry = place(builder, entries.entries[at]);
        program_put(matrix, entry.index, entry.value * stake->unit[k]);
    }
}

static void add_variable(Builder *builder, int k, double cost, Sparse entries)
{
    if (!is_fixed(&builder->stake, k)) {
        add_copies(builder, k, cost, entries);
        return;
    }
    FOR_ENTRIES (e, entries) {
        Entry entry = place(builder, *e);
        if (!is_left_out(&builder->stake, e->index))
            total_add(&builder->form->b[entry.index], -entry.value, builder->stake.ranges[k].lower);
    }
}

static void add_rows(Builder *builder)
{
    const Stake *stake = &builder->stake;
    Program *matrix = &builder->form->matrix;
    for (int i = 0; i < stake->private_rows; i++)
        builder->row_of[i] = is_left_out(stake, i) ? -1 : program_add_row(matrix, RANGE_FREE);
    builder->next_link = matrix->row_count;
    for (int link = 0; link < builder->links; link++)
        program_add_row(matrix, RANGE_FREE);
    builder->form->private_rows = matrix->row_count;
    for (int i = stake->private_rows; i < stake->program->row_count; i++)
        builder->row_of[i] = program_add_row(matrix, RANGE_FREE);
}

StandardForm standard_form_create(Stake stake, int longest)
{
    StandardForm form = {0};
    const Program *program = stake.program;
    int n = program->column_count;
    Builder builder = {
        .form = &form, .longest = longest, .stake = stake, .row_of = NEW(int, program->row_count)};
    for (int j = 0; j < n; j++)
        if (!is_fixed(&stake, j))
            builder.links += count_copies(&builder, program_column(program, j)) - 1;
    add_rows(&builder);
    form.b = NEW(Total, form.matrix.row_count);
    for (int j = 0; j < n; j++)
        add_variable(&builder, j, stake.cost[j], program_column(program, j));
    for (int i = 0; i < program->row_count; i++)
        if (!is_left_out(&stake, i))
            add_variable(&builder, n + i, 0, (Sparse){1, &(Entry){i, -1}});
    form.row_of = builder.row_of;
    return form;
}

void standard_form_free(StandardForm *form)
{
    program_free(&form->matrix);
    free(form->b);
    free(form->variable);
    free(form->row_of);
}
