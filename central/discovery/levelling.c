/* Agmon's relaxation method: the prices are projected onto one broken inequality after another. */
#include "central/discovery/levelling.h"

#include "common/model/tolerance.h"

/* Rays that are nearly parallel need many. This only ends a hopeless case. */
enum { MOST_SWEEPS = 1000 };

/* The ray runs forward if `sign` is 1, and backward if it is -1. The change is the least by shares
 * of the prices, so a price keeps its sign and one of zero stays there. */
static bool level_ray(const Proposal *ray, double sign, double *v)
{
    Sum slope = proposal_value(ray, 1, v);
    double gain = -sign * slope.value, squares = 0;
    if (gain <= TOL_SLOPE * slope.size || gain > TOL_TIE * slope.size)
        return false;
    FOR_ENTRIES (e, ray->use)
        squares += pow(v[e->index] * e->value, 2);
    if (squares == 0)
        return false;
    FOR_ENTRIES (e, ray->use)
        v[e->index] += slope.value / squares * v[e->index] * v[e->index] * e->value;
    return true;
}

static bool sweep(const Master *master, double *v)
{
    bool moved = false;
    for (const Pool *pool = master->pools; pool < master->pools + master->count; pool++)
        for (int k = 0; k < pool->count; k++)
            if (pool->offers[k].proposal.ray)
                moved |= level_ray(&pool->offers[k].proposal, 1, v);
    for (int j = 0; j < master->firm.column_count; j++) {
        Column column = master->firm.columns[j];
        Proposal activity = {.cost = column.cost, .use = program_column(&master->firm, j)};
        if (isinf(column.range.upper))
            moved |= level_ray(&activity, 1, v);
        if (isinf(column.range.lower))
            moved |= level_ray(&activity, -1, v);
    }
    return moved;
}

bool level_known_rays(const Master *master, double *v)
{
    int sweeps = 0;
    while (sweeps < MOST_SWEEPS && sweep(master, v))
        sweeps++;
    return sweeps > 0;
}
