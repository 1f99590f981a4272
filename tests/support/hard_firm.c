#include "tests/support/hard_firm.h"

#include "common/base/memory.h"
#include "common/base/random.h"
#include "tests/support/grid_firm.h"
#include "tests/support/oracle.h"

const char *const hard_kind_names[HARD_KINDS] = {
    "bounds", "penalties", "switches", "units",   "coefficients", "fixed-costs", "fixed-uses",
    "stores", "chains",    "networks", "markets", "no-limits",    "own-offsets", "grids"};

static double power(Random *random, int least, int most)
{
    return pow(10, random_int(random, least, most));
}

static int add_row(Sample *sample, int block, Range range)
{
    char *name = string_format("r%d", sample->model.rows.count);
    GROW(sample->blocks.of_row, sample->model.rows.count);
    int row = model_add_row(&sample->model, name, range);
    sample->blocks.of_row[row] = block;
    free(name);
    return row;
}

/* The cost is that of a minimisation. The entries stand in rising order. */
static void add_column(Sample *sample, int block, double cost, Range range, Sparse entries)
{
    Model *model = &sample->model;
    char *name = string_format("x%d", model->columns.count);
    GROW(sample->blocks.of_column, model->columns.count);
    sample->blocks.of_column[model->columns.count] = block;
    model_add_column(model, name, model_sign(model) * cost, range);
    FOR_ENTRIES (e, entries)
        program_put(&model->program, e->index, e->value);
    free(name);
}

#define ENTRIES(...) ((Sparse){LENGTH(((Entry[]){__VA_ARGS__})), (Entry[]){__VA_ARGS__}})

static int any_block(const Sample *sample, Random *random)
{
    return random_int(random, 0, sample->blocks.names.count - 1);
}

static void add_penalties(Sample *sample, Random *random)
{
    double penalty = power(random, 6, 14);
    for (int i = 0; i < sample->model.rows.count; i++) {
        int block = sample->blocks.of_row[i];
        if (block == SHARED && random_int(random, 0, 1))
            block = any_block(sample, random);
        for (int sign = -1; sign <= 1; sign += 2)
            if (random_int(random, 0, 2) > 0)
                add_column(sample, block, penalty, RANGE_POSITIVE, ENTRIES({i, sign}));
    }
}

/* A new activity may run only as far as its switch is on: x <= M z. */
static void add_switches(Sample *sample, Random *random)
{
    int rows = sample->model.rows.count;
    for (int count = random_int(random, 1, 5); count > 0; count--) {
        int block = any_block(sample, random);
        Sparse entries = {0};
        for (int i = 0; i < rows; i++)
            if (sample->blocks.of_row[i] == block || sample->blocks.of_row[i] == SHARED)
                sparse_add(&entries, i, random_int(random, -2, 3));
        int row = add_row(sample, random_int(random, 0, 2) ? block : SHARED, (Range){-INFINITY, 0});
        sparse_add(&entries, row, 1);
        add_column(sample, block, random_int(random, -5, 1), RANGE_POSITIVE, entries);
        double big = power(random, 5, 10);
        add_column(sample, block, random_int(random, 1, 1000), (Range){0, 1}, ENTRIES({row, -big}));
        sparse_free(&entries);
    }
}

static void enlarge_coefficients(Sample *sample, Random *random)
{
    Program *program = &sample->model.program;
    for (int count = random_int(random, 1, 3); count > 0 && program->entry_count > 0; count--) {
        Entry *entry = &program->entries[random_int(random, 0, program->entry_count - 1)];
        entry->value *= fabs(entry->value) < 10 ? power(random, 6, 12) : 1;
    }
}

/* One division has the amount, as a cost or as a use of the row, and another its negative. */
static void add_offsets(Sample *sample, Random *random, int row)
{
    double amount = power(random, 6, 8);
    amount *= random_int(random, 1, 10);
    for (int sign = -1; sign <= 1; sign += 2)
        add_column(sample, any_block(sample, random), row < 0 ? sign : 0, (Range){amount, amount},
                   row < 0 ? (Sparse){0} : ENTRIES({row, sign}));
}

/* A division's private rows make it buy and sell a large amount of a shared row's resource, in
 * thirds and sevenths that do not cancel to the last digit. */
static void add_own_offsets(Sample *sample, Random *random, int row)
{
    int block = any_block(sample, random);
    double amount = power(random, 6, 8) * random_int(random, 1, 10);
    for (int sign = -1; sign <= 1; sign += 2) {
        double rate = sign < 0 ? 3 : 7;
        int own = add_row(sample, block, (Range){amount, amount});
        add_column(sample, block, 0, RANGE_POSITIVE, ENTRIES({row, sign * rate}, {own, rate}));
    }
}

static double pick(Random *random, int count, const double *choices)
{
    return choices[random_int(random, 0, count - 1)];
}

#define PICK(random, ...) pick(random, LENGTH(((double[]){__VA_ARGS__})), (double[]){__VA_ARGS__})

/* One hour of a store that pumps and turbines, and of a town whose demand is a shared row. */
static void add_hour(Sample *sample, Random *random, int week, Sparse *sizing)
{
    static const double costs[] = {20, 40, 100, 20000}, most[] = {2000, 1000, 200, INFINITY};
    int node = add_row(sample, 0, (Range){0, 0}), in = add_row(sample, 0, (Range){-1000, -1000});
    int out = add_row(sample, 0, (Range){1000, 1000});
    int cap = add_row(sample, 0, (Range){-INFINITY, PICK(random, 1000, 1000.00001, 2000)});
    int up = add_row(sample, 0, (Range){-INFINITY, 0}), down = add_row(sample, 0, RANGE_POSITIVE);
    double demand = random_int(random, 2000, 4000);
    int town = add_row(sample, SHARED, (Range){demand, demand});
    sparse_add(sizing, up, -1);
    sparse_add(sizing, down, 1);
    add_column(sample, 0, 0, RANGE_FREE, ENTRIES({node, -1}, {up, 1}, {down, 1}, {town, -1}));
    add_column(sample, 0, 0, RANGE_FREE, ENTRIES({week, 0.8}, {node, 1}, {in, -1}));
    add_column(sample, 0, 0, RANGE_FREE, ENTRIES({week, 1}, {node, 1}, {out, -1}));
    for (int side = 0; side < 2; side++) {
        Range range = {PICK(random, 0, 0, 0, 0.00001), 0};
        range.upper = PICK(random, 1000.00001, 1000.00001, 1000, INFINITY);
        add_column(sample, 0, PICK(random, 0.0005, -0.0005, 0.0006, -0.0006, 0), range,
                   side ? ENTRIES({out, 1}, {cap, 1}) : ENTRIES({in, -1}));
    }
    for (int g = 0; g < LENGTH(costs); g++)
        if (random_int(random, 1, 10) > 1)
            add_column(sample, SHARED, costs[g], (Range){PICK(random, 0, 0, 0, 0.00001), most[g]},
                       ENTRIES({town, 1}));
}

static Sample draw_store(Random *random)
{
    Sample sample = {0};
    Sparse sizing = {0};
    blocks_add(&sample.blocks);
    int week = add_row(&sample, 0, (Range){0, 0});
    for (int hours = random_int(random, 2, 8); hours > 0; hours--)
        add_hour(&sample, random, week, &sizing);
    add_column(&sample, 0, PICK(random, 0, 0, 0.0005, 30), RANGE_POSITIVE, sizing);
    sparse_free(&sizing);
    return sample;
}

/* One division buys at n + 1 and converts n - 1 units into n; others pass the good on; the last
 * sells at n. That gains 1 / (n - 1) a unit, or a loss takes it away. */
static Sample draw_chain(Random *random)
{
    Sample sample = {0};
    double n = power(random, 2, 6), most = power(random, 3, 8);
    int divisions = random_int(random, 2, 4);
    for (int d = 0; d < divisions; d++)
        blocks_add(&sample.blocks);
    int own = add_row(&sample, 0, (Range){0, 0});
    add_column(&sample, 0, n + PICK(random, 1, 1, 1, 2),
               (Range){0, random_int(random, 0, 3) ? most : INFINITY}, ENTRIES({own, -n}));
    for (int d = 1; d < divisions; d++) {
        int passed = add_row(&sample, SHARED, (Range){0, 0}),
            next = add_row(&sample, d, (Range){0, 0});
        add_column(&sample, d - 1, 0, RANGE_POSITIVE,
                   ENTRIES({own, d == 1 ? n - 1 : 1}, {passed, 1}));
        add_column(&sample, d, 0, RANGE_POSITIVE, ENTRIES({passed, -1}, {next, -1}));
        own = next;
    }
    add_column(&sample, divisions - 1, -n, RANGE_POSITIVE, ENTRIES({own, 1}));
    return sample;
}

/* An arc from one node's row to another's. Some arcs also use one of the first `shared` rows. */
static void add_arc(Sample *sample, Random *random, int from, int to, int shared)
{
    Sparse entries = {0};
    bool is_open = random_int(random, 0, 3) == 0; /* so that cycles without cost or end arise */
    if (!is_open && random_int(random, 0, 2) == 0)
        sparse_add(&entries, random_int(random, 0, shared - 1), 1);
    sparse_add(&entries, from, -1);
    sparse_add(&entries, to, 1);
    sparse_sort(&entries);
    double cost = is_open ? 0 : random_int(random, -100, 300);
    if (!is_open && random_int(random, 0, 99) == 0)
        cost = power(random, 6, 12); /* an arc of last resort */
    double most = is_open ? INFINITY : PICK(random, 28, 28, 10195);
    add_column(sample, sample->blocks.of_row[from], cost, (Range){0, most}, entries);
    sparse_free(&entries);
}

/* Each division ships its own good. Its balances add up to nothing, so one of them is redundant. */
static Sample draw_networks(Random *random, int most_nodes)
{
    Sample sample = {0};
    int shared = random_int(random, 1, 4);
    for (int i = 0; i < shared; i++)
        add_row(&sample, SHARED, (Range){-INFINITY, random_int(random, 10, 100)});
    for (int divisions = random_int(random, 1, 3); divisions > 0; divisions--) {
        int block = sample.blocks.names.count, first = sample.model.rows.count;
        int nodes = random_int(random, 4, most_nodes), left = 0;
        blocks_add(&sample.blocks);
        for (int i = 0; i < nodes; i++) {
            int demand = i < nodes - 1 ? random_int(random, -7, 7) : -left;
            left += demand;
            add_row(&sample, block, (Range){demand, demand});
        }
        for (int k = 0; k < 3 * nodes; k++) {
            int from = k % nodes, step = k < nodes ? 1 : random_int(random, 1, nodes - 1);
            add_arc(&sample, random, first + from, first + (from + step) % nodes, shared);
        }
    }
    return sample;
}

/* Makes some nodes shared rows, and hands the arcs between them to any division. A few arcs without
 * end become a little cheaper, which can make the firm unbounded, and one demand may be wrong. */
static void open_markets(Sample *sample, Random *random)
{
    Program *program = &sample->model.program;
    int openness = random_int(random, 1, 4);
    for (int i = 0; i < program->row_count; i++)
        if (random_int(random, 1, 4) <= openness)
            sample->blocks.of_row[i] = SHARED;
    for (int j = 0; j < program->column_count; j++) {
        bool is_private = false;
        FOR_COLUMN (e, program, j)
            is_private |= sample->blocks.of_row[e->index] != SHARED;
        if (!is_private)
            sample->blocks.of_column[j] = any_block(sample, random);
        if (isinf(program->columns[j].range.upper) && random_int(random, 0, 19) == 0)
            program->columns[j].cost = -1;
    }
    if (random_int(random, 0, 9) == 0 && program->row_count > 0) {
        Range *last = &program->rows[program->row_count - 1];
        *last = (Range){last->lower + 1, last->upper + 1};
    }
}

static void harden(HardKind kind, Sample *sample, Random *random)
{
    if (kind == HARD_BOUNDS) {
        sample_box(sample, 1e9);
    } else if (kind == HARD_NO_LIMITS) {
        sample_box(sample, PICK(random, 1e10, 1e15));
    } else if (kind == HARD_PENALTIES) {
        add_penalties(sample, random);
    } else if (kind == HARD_SWITCHES) {
        add_switches(sample, random);
    } else if (kind == HARD_COEFFICIENTS) {
        enlarge_coefficients(sample, random);
    } else if (kind == HARD_MARKETS) {
        open_markets(sample, random);
    } else if (kind == HARD_FIXED_COSTS) {
        add_offsets(sample, random, -1);
    } else if (kind == HARD_FIXED_USES || kind == HARD_OWN_OFFSETS) {
        for (int i = 0; i < sample->model.rows.count; i++)
            if (sample->blocks.of_row[i] == SHARED && random_int(random, 0, 2) > 0)
                (kind == HARD_FIXED_USES ? add_offsets : add_own_offsets)(sample, random, i);
    }
}

/* New units round the numbers, so there the reference is the firm before the change. */
Sample hard_draw(HardKind kind, int seed, Status *status, double *optimum)
{
    Random random = {(uint64_t)seed * 8 + kind};
    bool is_network = kind == HARD_NETWORKS || kind == HARD_MARKETS;
    Sample sample = kind == HARD_GRIDS    ? grid_draw(seed)
                    : kind == HARD_CHAINS ? draw_chain(&random)
                    : is_network          ? draw_networks(&random, kind == HARD_NETWORKS ? 25 : 8)
                    : kind == HARD_STORES ? draw_store(&random)
                                          : sample_draw(10000000 * ((int)kind + 1) + seed, 6, 6);
    harden(kind, &sample, &random);
    *status = oracle_solve(&sample.model, 0, optimum);
    if (kind == HARD_UNITS || is_network) {
        double *unit = NEW(double, sample.model.columns.count);
        *optimum *= sample_rescale(&sample, seed, kind == HARD_UNITS ? 4 : 2, unit);
        free(unit);
    }
    return sample;
}
