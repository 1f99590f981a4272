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

void plan_free(Plan *plan)
{
    for (int d = 0; d < plan->count; d++) {
        sparse_free(&plan->shares[d].use);
        sparse_free(&plan->shares[d].weights);
        span_free(&plan->shares[d].moves);
    }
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
    for (int d = 0; d < plan->count; d++)
        FOR_ENTRIES (e, plan->shares[d].use)
            total_add(&use[e->index], 1, e->value);
    return use;
}
