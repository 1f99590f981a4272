#include "common/model/program.h"

#include "common/base/memory.h"

int program_add_row(Program *program, Range range)
{
    APPEND(program->rows, program->row_count, range);
    return program->row_count - 1;
}

int program_add_column(Program *program, double cost, Range range)
{
    APPEND(program->columns, program->column_count,
           (Column){cost, range, program->entry_count, program->entry_count});
    return program->column_count - 1;
}

void program_put(Program *program, int row, double value)
{
    if (value == 0)
        return;
    APPEND(program->entries, program->entry_count, (Entry){row, value});
    program->columns[program->column_count - 1].end = program->entry_count;
}

Range program_range(const Program *program, int k)
{
    int n = program->column_count;
    return k < n ? program->columns[k].range : program->rows[k - n];
}

int program_crossed(const Program *program)
{
    for (int k = 0; k < program->column_count + program->row_count; k++)
        if (program_range(program, k).lower > program_range(program, k).upper)
            return k;
    return -1;
}

Program program_copy(const Program *program)
{
    Program copy = {0};
    for (int i = 0; i < program->row_count; i++)
        program_add_row(&copy, program->rows[i]);
    for (int j = 0; j < program->column_count; j++) {
        program_add_column(&copy, program->columns[j].cost, program->columns[j].range);
        FOR_COLUMN (e, program, j)
            program_put(&copy, e->index, e->value);
    }
    return copy;
}

Program program_transpose(const Program *program)
{
    Program out = {.column_count = program->row_count, .entry_count = program->entry_count};
    out.columns = NEW(Column, out.column_count);
    out.entries = NEW(Entry, out.entry_count);
    for (int k = 0; k < program->entry_count; k++)
        out.columns[program->entries[k].index].end++;
    for (int i = 0, start = 0; i < out.column_count; i++) {
        int count = out.columns[i].end;
        out.columns[i].start = out.columns[i].end = start;
        start += count;
    }
    for (int j = 0; j < program->column_count; j++)
        FOR_COLUMN (e, program, j)
            out.entries[out.columns[e->index].end++] = (Entry){j, e->value};
    return out;
}

void program_negate(Program *program)
{
    for (int j = 0; j < program->column_count; j++)
        program->columns[j].cost = 0 - program->columns[j].cost;
}

void program_activities(const Program *program, int first_row, const double *x, Total *out)
{
    for (int i = first_row; i < program->row_count; i++)
        out[i - first_row] = (Total){0, 0};
    for (int j = 0; j < program->column_count; j++) {
        if (x[j] == 0)
            continue;
        FOR_COLUMN (e, program, j)
            if (e->index >= first_row)
                total_add(&out[e->index - first_row], e->value, x[j]);
    }
}

Program program_elastic(const Program *program, int rows, const Range *ranges,
                        const double *penalty)
{
    Program elastic = {0};
    for (int i = 0; i < rows; i++)
        program_add_row(&elastic, ranges[program->column_count + i]);
    for (int j = 0; j < program->column_count; j++) {
        program_add_column(&elastic, 0, ranges[j]);
        FOR_COLUMN (e, program, j)
            if (e->index < rows)
                program_put(&elastic, e->index, e->value);
    }
    for (int i = 0; i < rows; i++) {
        for (int sign = -1; sign <= 1 && penalty[i] != 0; sign += 2) {
            if (isinf(sign < 0 ? elastic.rows[i].upper : elastic.rows[i].lower))
                continue;
            program_add_column(&elastic, penalty[i], RANGE_POSITIVE);
            program_put(&elastic, i, sign);
        }
    }
    return elastic;
}

void program_free(Program *program)
{
    free(program->rows);
    free(program->columns);
    free(program->entries);
    *program = (Program){0};
}
