#include "central/incumbent.h"
#include "central/check.h"
#include "central/delegation/delegation.h"
#include "common/base/clock.h"
#include "common/base/memory.h"

#include <string.h>

/* Mixing needs no solver, so the divisions answer at once. */
#define GRACE_SECONDS 1.0

void incumbent_forget(Central *central)
{
    if (central->incumbent)
        plan_free(central->incumbent);
    free(central->incumbent);
    central->incumbent = NULL;
}

void incumbent_offer(Central *central, const Master *master, const double *v)
{
    if (central->incumbent && central->incumbent->cost.value < master->cost.value)
        return;
    incumbent_forget(central);
    Plan plan = plan_create(central);
    size_t rows = (size_t)master->firm.row_count * sizeof(double);
    plan.cost = master->cost;
    memcpy(plan.v, v, rows);
    memcpy(plan.unit, master->size, rows);
    memcpy(plan.own, master->own, (size_t)master->firm.column_count * sizeof(double));
    for (int pool = 0; pool < master->count; pool++)
        plan_share_of_pool(central, &plan, pool)->weights = pool_weights(&master->pools[pool]);
    central->incumbent = COPY(&plan, 1);
}

void incumbent_deliver(Central *central)
{
    Result *result = &central->result;
    if (!central->incumbent)
        return;
    Range bounds = result->bounds;
    bool heard = delegate_last_resort(central, central->incumbent, clock_now() + GRACE_SECONDS);
    if (heard)
        check_reports(central, central->incumbent);
    if (heard && result->broken.count == 0 && result->residuals.private_rows <= TOL_CHECK)
        result->best_objective = result->objective;
    sparse_free(&result->broken);
    result->bounds = bounds;
}
