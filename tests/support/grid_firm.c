#include "tests/support/grid_firm.h"

#include "common/base/memory.h"
#include "common/base/random.h"

enum { MOST_REGIONS = 4, MOST_HOURS = 10 };

typedef struct {
    double cost;
    int block;
    Sparse entries;
} Variable;

typedef struct {
    Sample sample;
    Random random;
    Variable *variables;
    int count, hours;
    int balance[MOST_REGIONS][MOST_HOURS]; /* rows */
    int risk[MOST_HOURS];                  /* rows, or -1 */
    int emissions;
    double no_limit;
} Grid;

static bool chance(Grid *grid, int percent)
{
    return random_int(&grid->random, 1, 100) <= percent;
}

/* With the few decimals that data have. */
static double draw(Grid *grid, double least, double most)
{
    return round(1e3 * random_real(&grid->random, least, most)) / 1e3;
}

static int add_row(Grid *grid, int block, Range range)
{
    char *name = string_format("c%d", grid->sample.model.rows.count);
    GROW(grid->sample.blocks.of_row, grid->sample.model.rows.count);
    int row = model_add_row(&grid->sample.model, name, range);
    grid->sample.blocks.of_row[row] = block;
    free(name);
    return row;
}

static void put(Grid *grid, int row, int variable, double value)
{
    sparse_add(&grid->variables[variable].entries, row, value);
}

/* The variable is free, and each finite bound is a row. */
static int add_variable(Grid *grid, int block, double cost, Range bounds)
{
    APPEND(grid->variables, grid->count, (Variable){.cost = cost, .block = block});
    if (isfinite(bounds.lower))
        put(grid, add_row(grid, block, (Range){bounds.lower, INFINITY}), grid->count - 1, 1);
    if (isfinite(bounds.upper))
        put(grid, add_row(grid, block, (Range){-INFINITY, bounds.upper}), grid->count - 1, 1);
    return grid->count - 1;
}

/* A variable from 0 to a share of a capacity. */
static int add_within(Grid *grid, int block, double cost, int capacity, double share)
{
    int x = add_variable(grid, block, cost, RANGE_POSITIVE);
    int row = add_row(grid, block, (Range){-INFINITY, 0});
    put(grid, row, x, 1);
    put(grid, row, capacity, -share);
    return x;
}

static int add_capacity(Grid *grid, int region)
{
    double built = chance(grid, 30) ? draw(grid, 0, 2000) : 0;
    double most = chance(grid, 60) ? grid->no_limit : built + draw(grid, 0, 4000);
    return add_variable(grid, region, draw(grid, 1e4, 2e5), (Range){built, most});
}

static void add_plant(Grid *grid, int region, bool burns)
{
    int capacity = add_capacity(grid, region);
    double fuel = burns ? draw(grid, 20, 120) : 0.01, weight = 8760.0 / grid->hours;
    double emits = draw(grid, 0.3, 1);
    for (int t = 0; t < grid->hours; t++) {
        double available = burns ? 1 : larger(draw(grid, -0.3, 1), 0);
        int output = add_within(grid, region, fuel * weight, capacity, available);
        put(grid, grid->balance[region][t], output, 1);
        if (burns)
            put(grid, grid->emissions, output, emits);
        if (burns && grid->risk[t] >= 0)
            put(grid, grid->risk[t], output, -fuel);
    }
}

static void add_store(Grid *grid, int region)
{
    int capacity = add_capacity(grid, region), rows[MOST_HOURS];
    double efficiency = chance(grid, 20) ? 1 : draw(grid, 0.6, 0.98);
    for (int t = 0; t < grid->hours; t++)
        rows[t] = add_row(grid, region, (Range){0, 0});
    for (int t = 0; t < grid->hours; t++) {
        int level = add_within(grid, region, 0, capacity, 6);
        int in = add_within(grid, region, 0, capacity, 1);
        int out = add_within(grid, region, 0.01, capacity, 1);
        put(grid, rows[t], level, 1);
        put(grid, rows[(t + 1) % grid->hours], level, -0.999);
        put(grid, rows[t], in, -efficiency);
        put(grid, rows[t], out, 1 / efficiency);
        put(grid, grid->balance[region][t], in, -1);
        put(grid, grid->balance[region][t], out, 1);
    }
}

/* The line belongs to the region at its first end. */
static void add_line(Grid *grid, int from, int to)
{
    int capacity = add_capacity(grid, from);
    for (int t = 0; t < grid->hours; t++) {
        int flow = add_variable(grid, from, 0, RANGE_FREE);
        for (int sign = -1; sign <= 1; sign += 2) {
            int row = add_row(grid, from, (Range){-INFINITY, 0});
            put(grid, row, flow, sign);
            put(grid, row, capacity, -1);
        }
        put(grid, grid->balance[from][t], flow, -1);
        put(grid, grid->balance[to][t], flow, 1);
    }
}

/* The conditional value at risk of the hours' fuel bills. */
static void add_risk(Grid *grid)
{
    int level = add_variable(grid, SHARED, 500, RANGE_FREE);
    for (int t = 0; t < grid->hours; t++) {
        grid->risk[t] = add_row(grid, SHARED, RANGE_POSITIVE);
        put(grid, grid->risk[t], level, 1);
        put(grid, grid->risk[t], add_variable(grid, SHARED, 2500.0 / grid->hours, RANGE_POSITIVE),
            1);
    }
}

static void add_region(Grid *grid, int region, bool sheds)
{
    add_plant(grid, region, false);
    if (chance(grid, 70))
        add_plant(grid, region, true);
    if (chance(grid, 70))
        add_store(grid, region);
    for (int t = 0; sheds && t < grid->hours; t++)
        put(grid, grid->balance[region][t], add_variable(grid, region, 1e6, RANGE_POSITIVE), 1);
    /* A buyer without a limit, who may pay more than new plants cost. */
    if (chance(grid, 8))
        put(grid, grid->balance[region][0],
            add_variable(grid, region, -draw(grid, 1e4, 1e6), RANGE_POSITIVE), -1);
}

static void write_columns(Grid *grid)
{
    Sample *sample = &grid->sample;
    sample->blocks.of_column = NEW(int, grid->count);
    for (int j = 0; j < grid->count; j++) {
        Variable *variable = &grid->variables[j];
        char *name = string_format("x%d", j);
        model_add_column(&sample->model, name, variable->cost, RANGE_FREE);
        sample->blocks.of_column[j] = variable->block;
        sparse_sort(&variable->entries);
        FOR_ENTRIES (e, variable->entries)
            program_put(&sample->model.program, e->index, e->value);
        sparse_free(&variable->entries);
        free(name);
    }
    free(grid->variables);
}

Sample grid_draw(int seed)
{
    Grid grid = {.random = {(uint64_t)seed}};
    int regions = random_int(&grid.random, 2, MOST_REGIONS);
    grid.hours = random_int(&grid.random, 3, MOST_HOURS);
    grid.no_limit = chance(&grid, 50) ? 1e10 : INFINITY;
    double cap = chance(&grid, 30) ? 0 : draw(&grid, 0, 2000) * regions * grid.hours;
    grid.emissions = add_row(&grid, SHARED, (Range){-INFINITY, chance(&grid, 20) ? 1e10 : cap});
    for (int t = 0; t < grid.hours; t++)
        grid.risk[t] = -1;
    if (chance(&grid, 40))
        add_risk(&grid);
    for (int r = 0; r < regions; r++) {
        blocks_add(&grid.sample.blocks);
        for (int t = 0; t < grid.hours; t++) {
            double load = draw(&grid, 500, 5000);
            grid.balance[r][t] = add_row(&grid, r == 0 ? 0 : SHARED, (Range){load, load});
        }
    }
    bool sheds = chance(&grid, 50);
    for (int r = 0; r < regions; r++) {
        add_region(&grid, r, sheds);
        for (int to = r + 1; to < regions; to++)
            if (to == r + 1 || chance(&grid, 40))
                add_line(&grid, r, to);
    }
    write_columns(&grid);
    return grid.sample;
}
