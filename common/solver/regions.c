#include "common/solver/regions.h"

#include "common/memory.h"
#include "common/solver/engine.h"
#include "common/solver/lp.h"

/* Below REGION_ROWS a step costs little more than its call. Each pass shifts the borders. */
enum { REGION_ROWS = 200, PASSES = 3 };

/* The rows in breadth-first order, so that neighbours stand near each other. The caller frees it.
 */
static int *order_by_nearness(const Lp *lp)
{
    Program by_row = program_transpose(lp->program);
    int *order = NEW(int, lp->rows), count = 0;
    bool *seen = NEW(bool, lp->variables);
    for (int next = 0, start = 0; next < lp->rows; next++) {
        if (count == next) { /* this component has ended, so the next begins */
            while (seen[lp->columns + start])
                start++;
            seen[lp->columns + start] = true;
            order[count++] = start;
        }
        FOR_COLUMN (column, &by_row, order[next]) {
            if (seen[column->index])
                continue;
            seen[column->index] = true;
            FOR_COLUMN (e, lp->program, column->index) {
                if (e->index >= lp->rows || seen[lp->columns + e->index])
                    continue;
                seen[lp->columns + e->index] = true;
                order[count++] = e->index;
            }
        }
    }
    free(seen);
    program_free(&by_row);
    return order;
}

static int root_of(int *parent, int i)
{
    while (parent[i] != i)
        i = parent[i] = parent[parent[i]];
    return i;
}

/* Fills region[rows] with whole pieces of the basis, and returns how many regions there are. */
static int draw_regions(const Lp *lp, const int *order, int first_size, int *region)
{
    int *parent = NEW(int, lp->rows), *size = NEW(int, lp->rows), count = 1, room = first_size;
    for (int i = 0; i < lp->rows; i++)
        region[parent[i] = i] = -1;
    for (int j = 0; j < lp->columns; j++) {
        Sparse column = program_column(lp->program, j);
        for (int k = 1;
             lp->basis[j] == BASIC && k < column.count && column.entries[k].index < lp->rows; k++)
            parent[root_of(parent, column.entries[k].index)] =
                root_of(parent, column.entries[0].index);
    }
    for (int i = 0; i < lp->rows; i++)
        size[root_of(parent, i)]++;
    for (int k = 0; k < lp->rows; k++) {
        int root = root_of(parent, order[k]);
        if (region[root] < 0) {
            count += room <= 0;
            room = (room <= 0 ? REGION_ROWS : room) - size[root];
            region[root] = count - 1;
        }
        region[order[k]] = region[root];
    }
    free(parent);
    free(size);
    return count;
}

typedef struct {
    Program program;
    int *variables, count; /* its columns and then its rows, by the whole's numbers */
} Region;

/* The one region that holds all the column's rows, or -1. */
static int region_of_column(const Lp *lp, const int *region, int j)
{
    int found = -1;
    FOR_COLUMN (e, lp->program, j) {
        if (e->index < lp->rows && found >= 0 && region[e->index] != found)
            return -1;
        found = e->index < lp->rows ? region[e->index] : found;
    }
    return found;
}

static void deal_out(const Lp *lp, const int *region, Region *regions)
{
    int *place = NEW(int, lp->rows);
    for (int i = 0; i < lp->rows; i++)
        place[i] = program_add_row(&regions[region[i]].program, lp->range[lp->columns + i]);
    for (int j = 0; j < lp->columns; j++) {
        int home = region_of_column(lp, region, j);
        double held = nonbasic_value(lp->range[j], lp->basis[j]);
        if (home >= 0) {
            program_add_column(&regions[home].program, lp->cost[j], lp->range[j]);
            APPEND(regions[home].variables, regions[home].count, j);
        }
        FOR_COLUMN (e, lp->program, j) {
            if (e->index >= lp->rows)
                break;
            Program *program = &regions[region[e->index]].program;
            Range *range = &program->rows[place[e->index]];
            if (home >= 0)
                program_put(program, place[e->index], e->value);
            else
                *range = (Range){range->lower - held * e->value, range->upper - held * e->value};
        }
    }
    for (int i = 0; i < lp->rows; i++)
        APPEND(regions[region[i]].variables, regions[region[i]].count, lp->columns + i);
    free(place);
}

static void solve_region(Lp *lp, const Region *region)
{
    double *unit = NEW(double, region->count);
    for (int k = 0; k < region->count; k++)
        unit[k] = lp->unit[region->variables[k]];
    Lp *part = lp_create_in_units(&region->program, region->program.row_count, unit, lp->deadline);
    for (int k = 0; k < region->count; k++)
        part->basis[k] = lp->basis[region->variables[k]];
    part->cold = false;
    LpStatus status = engine_solve(part, (Tactic){.slack = 10});
    for (int k = 0; (status == LP_OPTIMAL || status == LP_UNBOUNDED) && k < region->count; k++)
        lp->basis[region->variables[k]] = part->basis[k];
    lp->work += part->work;
    lp_free(part);
}

void regions_improve(Lp *lp)
{
    enum { FEWEST_REGIONS = 4 };
    int *order = order_by_nearness(lp), *region = NEW(int, lp->rows);
    for (int pass = 0; pass < PASSES; pass++) {
        int count = draw_regions(lp, order, REGION_ROWS * (pass + 1) / PASSES, region);
        if (count < FEWEST_REGIONS)
            break;
        Region *regions = NEW(Region, count);
        deal_out(lp, region, regions);
        for (int r = 0; r < count; r++) {
            solve_region(lp, &regions[r]);
            program_free(&regions[r].program);
            free(regions[r].variables);
        }
        free(regions);
    }
    free(order);
    free(region);
}
