#include "central/plan.h"

#include "common/base/memory.h"

Plan plan_create(const Central *central)
{
    return (Plan){.v = NEW(double, central->program.row_count),
                  .unit = NEW(double, central->program.row_count),
                  .own = NEW(double, central->program.column_count),
                  .shares = NEW(Share, central->count),
                  .count = central->count};
}

const Share *plan_share(const Central *central, const Plan *plan, int d)
{
    return is_sealed(central) ? &plan->summed : &plan->shares[d];
}

Share *plan_share_of_pool(const Central *central, Plan *plan, int pool)
{
    return is_sealed(central) ? &plan->summed : &plan->shares[pool];
}

static void share_free(Share *share)
{
    sparse_free(&share->use);
    sparse_free(&share->weights);
    span_free(&share->moves);
    labels_free(&share->claims);
}

void plan_free(Plan *plan)
{
    for (int d = 0; d < plan->count; d++)
        share_free(&plan->shares[d]);
    share_free(&plan->summed);
    free(plan->shares);
    free(plan->v);
    free(plan->unit);
    free(plan->own);
    *plan = (Plan){0};
}

Total *plan_own_use(const Central *central, const Plan *plan)
{
    Total *use = NEW(Total, central->program.row_count);
    program_activities(&central->program, 0, plan->own, use);
    return use;
}

Total *plan_total_use(const Central *central, const Plan *plan)
{
    Total *use = plan_own_use(central, plan);
    for (int pool = 0; pool < pool_count(central); pool++)
        FOR_ENTRIES (e, plan_share(central, plan, pool)->use)
            total_add(&use[e->index], 1, e->value);
    return use;
}
