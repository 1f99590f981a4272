#include "common/model/model.h"

#include "common/base/memory.h"
#include "common/base/number.h"

int model_add_row(Model *model, const char *name, Range range)
{
    names_add(&model->rows, word_of(name));
    return program_add_row(&model->program, range);
}

int model_add_column(Model *model, const char *name, double cost, Range range)
{
    names_add(&model->columns, word_of(name));
    return program_add_column(&model->program, cost, range);
}

char *model_describe_crossed(const Model *model)
{
    int k = program_crossed(&model->program), n = model->program.column_count;
    if (k < 0)
        return NULL;
    Range range = program_range(&model->program, k);
    return string_format("%s %s has the lower bound %s, above its upper bound %s",
                         k < n ? "variable" : "row",
                         k < n ? names_get(&model->columns, k) : names_get(&model->rows, k - n),
                         number_exact(range.lower).text, number_exact(range.upper).text);
}

void model_free(Model *model)
{
    sparse_free(&model->row_constants);
    program_free(&model->program);
    names_free(&model->rows);
    names_free(&model->columns);
    free(model->row_lines);
    *model = (Model){0};
}

Sum part_revised_cost(const Part *part, int j, double cost, const double *v)
{
    const Program *program = &part->model.program;
    const Column *column = &program->columns[j];
    Sum revised = {cost, fabs(cost)};
    for (int k = column->end - 1;
         k >= column->start && program->entries[k].index >= part->private_rows; k--)
        sum_add(&revised,
                -v[program->entries[k].index - part->private_rows] * program->entries[k].value);
    return revised;
}

Sparse part_use(const Part *part, const double *x)
{
    Total *use = NEW(Total, part_resource_count(part));
    program_activities(&part->model.program, part->private_rows, x, use);
    Sparse vector = sparse_from_totals(use, part_resource_count(part));
    free(use);
    return vector;
}

Sparse part_hidden_terms(const Part *part, const double *x)
{
    Sparse terms = {0};
    Total *use = NEW(Total, part_resource_count(part));
    program_activities(&part->model.program, part->private_rows, x, use);
    for (int i = 0; i < part_resource_count(part); i++) {
        double net = fabs(total_clean(use[i])), scale = net > 0 ? smaller(net, 1) : 1;
        if (use[i].size > 2 * net && TOL_ROUNDING * use[i].size > TOL_FEASIBLE / 4 * scale)
            sparse_add(&terms, i, ldexp(1, ilogb(use[i].size)));
    }
    free(use);
    return terms;
}

void firm_free(Firm *firm)
{
    model_free(&firm->model);
    names_free(&firm->divisions);
    names_free(&firm->files);
    names_free(&firm->titles);
    names_free(&firm->spellings);
}

void model_drop_rows(Model *model, const bool *drops)
{
    Model kept = {0};
    int *place = NEW(int, model->rows.count);
    for (int i = 0; i < model->rows.count; i++) {
        if (drops[i])
            continue;
        place[i] = model_add_row(&kept, names_get(&model->rows, i), model->program.rows[i]);
        if (model->row_lines)
            model->row_lines[place[i]] = model->row_lines[i];
    }
    for (int j = 0; j < model->program.column_count; j++) {
        program_add_column(&kept.program, model->program.columns[j].cost,
                           model->program.columns[j].range);
        FOR_COLUMN (e, &model->program, j)
            if (!drops[e->index])
                program_put(&kept.program, place[e->index], e->value);
    }
    program_free(&model->program);
    names_free(&model->rows);
    model->program = kept.program;
    model->rows = kept.rows;
    free(place);
}
