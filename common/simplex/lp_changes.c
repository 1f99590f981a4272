/* The ways in which a caller may change an Lp between two solves. */
#include "common/base/memory.h"
#include "common/simplex/engine.h"
#include "common/simplex/lp.h"
#include <stdlib.h>
#include <string.h>

void lp_clear_costs(Lp *lp)
{
    for (int j = 0; j < lp->columns; j++)
        lp_set_cost(lp, j, (Sum){0, 0});
}

void lp_set_range(Lp *lp, int k, Range range)
{
    lp->range[k] = range;
    engine_note_ranges(lp->engine);
}

void lp_set_status(Lp *lp, int k, BasisStatus status)
{
    lp->basis[k] = (unsigned char)status;
    lp->cold = false;
}

void lp_set_basis(Lp *lp, const unsigned char *statuses, int count)
{
    memcpy(lp->basis, statuses, (size_t)count);
    lp->cold = false;
}

void lp_start_from(Lp *lp, const Lp *other, const Range *ranges)
{
    lp_set_basis(lp, other->basis, other->variables);
    for (int k = 0; k < other->variables; k++)
        lp_set_range(lp, k, ranges[k]);
}

void lp_start_dual(Lp *lp)
{
    lp->starts_dual = true;
}

void lp_set_rigour(Lp *lp, Rigour rigour)
{
    lp->rigour = rigour;
}

void lp_limit_work(Lp *lp, double most_work)
{
    lp->most_work = most_work;
}

void lp_set_leeway(Lp *lp, double excess, double gap)
{
    lp->leeway = excess;
    lp->gap_leeway = gap;
}

void lp_set_given(Lp *lp, const Total *given)
{
    lp->given = given;
}

void lp_set_plan(Lp *lp, const double *x)
{
    Total *rows = NEW(Total, lp->program->row_count);
    program_activities(lp->program, 0, x, rows);
    memcpy(lp->value, x, (size_t)lp->columns * sizeof *x);
    for (int i = 0; i < lp->rows; i++)
        lp->value[lp->columns + i] = total_clean(rows[i]);
    free(rows);
}
