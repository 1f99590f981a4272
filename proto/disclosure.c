#include "proto/disclosure.h"

#include "common/base/memory.h"

void disclosure_pack(const Part *part, Disclosure *message)
{
    const Model *model = &part->model;
    const Program *program = &model->program;
    message->column_names = names_copy(&model->columns);
    for (int i = 0; i < part->private_rows; i++)
        names_add(&message->row_names, word_of(names_get(&model->rows, i)));
    for (int j = 0; j < program->column_count; j++) {
        Sparse entries = program_column(program, j);
        APPEND(
            message->columns.items, message->columns.count,
            (Proposal){false, model_sign(model) * program->columns[j].cost, sparse_copy(&entries)});
    }
    for (int k = 0; k < program->column_count + part->private_rows; k++) {
        Range range = program_range(program, k);
        if (isfinite(range.lower))
            sparse_add(&message->lower, k, range.lower);
        if (isfinite(range.upper))
            sparse_add(&message->upper, k, range.upper);
    }
    message->cost = model_sign(model) * model->constant;
}

static Range *range_at(Program *program, int k)
{
    int n = program->column_count;
    return k < n ? &program->columns[k].range : &program->rows[k - n];
}

bool disclosure_unpack(const Disclosure *message, int resources, Part *part)
{
    Program *program = &part->model.program;
    part->private_rows = message->row_names.count;
    part->model.constant = message->cost;
    for (int i = 0; i < part->private_rows + resources; i++)
        program_add_row(program, RANGE_FREE);
    for (int j = 0; j < message->columns.count; j++) {
        const Proposal *column = &message->columns.items[j];
        if (!sparse_fits(&column->use, program->row_count))
            return false;
        program_add_column(program, column->cost, RANGE_FREE);
        FOR_ENTRIES (e, column->use)
            program_put(program, e->index, e->value);
    }
    int variables = program->column_count + part->private_rows;
    if (!sparse_fits(&message->lower, variables) || !sparse_fits(&message->upper, variables))
        return false;
    FOR_ENTRIES (e, message->lower)
        range_at(program, e->index)->lower = e->value;
    FOR_ENTRIES (e, message->upper)
        range_at(program, e->index)->upper = e->value;
    return true;
}
