#include "division/discovery/holding.h"

#include "common/base/memory.h"
#include "common/model/scale.h"
#include "common/simplex/tuning.h"

Holding holding_create(const Lp *lp, const double *cost)
{
    int all = lp->columns + lp->program->row_count;
    Fold fold = fold_rows(lp->program, lp->rows, lp->range);
    fold.range = memory_resize(fold.range, (size_t)all, sizeof(Range));
    for (int k = lp->variables; k < all; k++)
        fold.range[k] = (Range){0, 0};
    return (Holding){.program = lp->program,
                     .private_rows = lp->rows,
                     .cost = cost,
                     .fold = fold,
                     .unit = scale_units_evenly(lp->program, fold.range)};
}

void holding_free(Holding *holding)
{
    fold_free(&holding->fold);
    free(holding->unit);
    *holding = (Holding){0};
}

Stake holding_stake(const Holding *holding)
{
    return (Stake){.program = holding->program,
                   .private_rows = holding->private_rows,
                   .ranges = holding->fold.range,
                   .cost = holding->cost,
                   .unit = holding->unit};
}

Crash holding_crash(const Holding *holding, const Range *ranges)
{
    return (Crash){.program = holding->program,
                   .rows = holding->private_rows,
                   .range = ranges,
                   .unit = holding->unit,
                   .independence = TOL_INDEPENDENT};
}

int holding_length(const Holding *holding, int k)
{
    return k < holding->program->column_count ? program_column(holding->program, k).count : 1;
}

Proposal holding_appraise(const Holding *holding, Terms edge, double scale)
{
    int resources = holding->program->row_count - holding->private_rows;
    Total cost = {0}, *use = NEW(Total, resources);
    FOR_TERMS (t, edge) {
        if (t->index >= holding->program->column_count)
            continue;
        total_add_fine(&cost, holding->cost[t->index] * scale * t->value);
        FOR_COLUMN (e, holding->program, t->index)
            if (e->index >= holding->private_rows)
                total_add_fine(&use[e->index - holding->private_rows], e->value * scale * t->value);
    }
    Proposal step = {.cost = total_clean(cost), .use = sparse_from_totals(use, resources)};
    free(use);
    return step;
}
