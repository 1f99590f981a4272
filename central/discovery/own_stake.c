#include "central/discovery/own_stake.h"

#include "common/base/memory.h"
#include "common/model/scale.h"

/* A row that no division can move is measured by the activities, and an activity by its uses. */
Stake own_stake_create(const Program *firm, double *row_unit)
{
    int n = firm->column_count, m = firm->row_count;
    double *unit = NEW(double, n + m), *cost = NEW(double, n);
    Range *ranges = NEW(Range, n + m);
    for (int k = 0; k < n + m; k++)
        ranges[k] = program_range(firm, k);
    for (int j = 0; j < n; j++)
        FOR_COLUMN (e, firm, j)
            if (row_unit[e->index] == 0)
                unit[n + e->index] = larger(unit[n + e->index], fabs(e->value));
    for (int i = 0; i < m; i++) {
        double size = larger(row_unit[i], unit[n + i]);
        row_unit[i] = unit[n + i] = size > 0 ? scale_power_of_two(size) : 1;
    }
    for (int j = 0; j < n; j++) {
        double largest = 0;
        FOR_COLUMN (e, firm, j)
            largest = larger(largest, fabs(e->value) / row_unit[e->index]);
        unit[j] = largest > 0 ? scale_power_of_two(1 / largest) : 1;
        cost[j] = firm->columns[j].cost;
    }
    return (Stake){.program = firm, .ranges = ranges, .cost = cost, .unit = unit};
}

void own_stake_free(Stake *stake)
{
    free((void *)stake->ranges);
    free((void *)stake->cost);
    free((void *)stake->unit);
    *stake = (Stake){0};
}
