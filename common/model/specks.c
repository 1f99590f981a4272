#include "common/model/specks.h"

#include "common/base/memory.h"
#include "common/model/tolerance.h"
#include <stdlib.h>

/* By variable: its largest entry. The others' entries in a shared row are not known, so count as 1.
 */
static double *find_largest(const Part *part)
{
    const Program *program = &part->model.program;
    int n = program->column_count;
    double *largest = NEW(double, n + program->row_count);
    for (int j = 0; j < n; j++) {
        FOR_COLUMN (e, program, j) {
            largest[j] = larger(largest[j], fabs(e->value));
            largest[n + e->index] = larger(largest[n + e->index], fabs(e->value));
        }
    }
    for (int i = part->private_rows; i < program->row_count; i++)
        largest[n + i] = 1;
    return largest;
}

/* A row or a column in small units has only small entries, and no specks. */
static bool is_speck(const Program *program, const double *largest, int j, Entry entry)
{
    double beside = smaller(largest[j], largest[program->column_count + entry.index]);
    return fabs(entry.value) <= TOL_SPECK * smaller(beside, 1);
}

bool specks_sweep(const Part *part, Program *swept)
{
    const Program *program = &part->model.program;
    double *largest = find_largest(part);
    bool has_specks = false;
    for (int j = 0; j < program->column_count; j++)
        FOR_COLUMN (e, program, j)
            has_specks |= is_speck(program, largest, j, *e);
    *swept = (Program){0};
    for (int i = 0; has_specks && i < program->row_count; i++)
        program_add_row(swept, program->rows[i]);
    for (int j = 0; has_specks && j < program->column_count; j++) {
        program_add_column(swept, program->columns[j].cost, program->columns[j].range);
        FOR_COLUMN (e, program, j)
            if (!is_speck(program, largest, j, *e))
                program_put(swept, e->index, e->value);
    }
    free(largest);
    return has_specks;
}
