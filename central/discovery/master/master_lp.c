/* The master problem as an LP, built afresh for each solve and started from the last basis.
 *
 * Each division's key proposal is taken as given, and the columns are steps away from it. So a
 * division with no other active point adds nothing to the LP, and one with a single other point
 * adds a bounded column. Only the rest need a row, which keeps the steps' weights within 1. */
#include "central/discovery/master/master.h"

#include "common/base/memory.h"

#include <assert.h>
#include <limits.h>

/* What a column beyond the central unit's activities stands for. */
typedef struct {
    int division; /* or -1 for trade */
    int index;    /* of the offer, or of the trade within master->basis */
} Source;

typedef struct {
    Master *master;
    Program program;
    Source *sources;
    int source_count;
    int *weight_row; /* by division, or -1 */
    Total *given;    /* [rows] the keys' use */
    Total *hidden;   /* by row of the LP: the size of that */
    Lp *lp;
} Build;

static void add_shared_rows(Build *build)
{
    const Master *master = build->master;
    for (int d = 0; d < master->count; d++) {
        const Pool *pool = &master->pools[d];
        assert(pool->key >= 0 && !pool->offers[pool->key].proposal.ray);
        proposal_add_use(&pool->offers[pool->key].proposal, 1, build->given);
    }
    for (int i = 0; i < master->firm.row_count; i++) {
        Range range = master->firm.rows[i];
        Total given = build->given[i];
        program_add_row(&build->program,
                        (Range){limit_less(range.lower, given), limit_less(range.upper, given)});
        build->hidden[i].size = given.size;
    }
}

static void add_activities(Build *build)
{
    const Program *firm = &build->master->firm;
    for (int j = 0; j < firm->column_count; j++) {
        program_add_column(&build->program, build->master->cost_factor * firm->columns[j].cost,
                           firm->columns[j].range);
        FOR_COLUMN (e, firm, j)
            program_put(&build->program, e->index, e->value);
    }
}

enum { TO_SELL = false, TO_BUY = true };

/* A row's sense bounds its price on one side, and a box that ends beyond that is not needed. */
static void add_trade(Build *build, int i, bool buy)
{
    const Master *master = build->master;
    int m = master->firm.row_count, index = master->firm.column_count + (buy ? m : 2 * m) + i;
    double price = buy ? master->box[i].upper : -master->box[i].lower;
    bool needed =
        price < 0 || isfinite(buy ? master->firm.rows[i].lower : master->firm.rows[i].upper);
    if (!needed && master->basis[index] != BASIC)
        return;
    program_add_column(&build->program, price * master->size[i], RANGE_POSITIVE);
    program_put(&build->program, i, buy ? master->size[i] : -master->size[i]);
    APPEND(build->sources, build->source_count, (Source){-1, index});
}

static int index_at(const Sparse *vector, int k)
{
    return k < vector->count ? vector->entries[k].index : INT_MAX;
}

/* Puts the head less the tail into the last column. */
static void put_step(Build *build, const Proposal *head, const Proposal *tail)
{
    const Sparse *to = &head->use, *from = &tail->use;
    int a = 0, b = 0;
    while (a < to->count || b < from->count) {
        int row = index_at(to, a) < index_at(from, b) ? index_at(to, a) : index_at(from, b);
        double end = 0, start = 0;
        if (a < to->count && to->entries[a].index == row)
            end = to->entries[a++].value;
        if (b < from->count && from->entries[b].index == row)
            start = from->entries[b++].value;
        if (end == start)
            continue;
        double hidden = sparse_at(&head->terms, row) + sparse_at(&tail->terms, row);
        program_put(&build->program, row,
                    sum_clean((Sum){end - start, fabs(end) + fabs(start) + hidden}));
    }
}

static void add_offer(Build *build, int d, int k)
{
    static const Proposal origin = {0};
    const Pool *pool = &build->master->pools[d];
    const Proposal *to = &pool->offers[k].proposal;
    const Proposal *from = to->ray ? &origin : &pool->offers[pool->key].proposal;
    double factor = build->master->cost_factor;
    bool bounded = !to->ray && build->weight_row[d] < 0;
    program_add_column(&build->program, factor * clean_difference(to->cost, from->cost),
                       bounded ? (Range){0, 1} : RANGE_POSITIVE);
    put_step(build, to, from);
    if (!to->ray && !bounded)
        program_put(&build->program, build->weight_row[d], 1);
    APPEND(build->sources, build->source_count, (Source){d, k});
}

static void add_pool(Build *build, int d)
{
    const Pool *pool = &build->master->pools[d];
    int points = 0;
    for (int k = 0; k < pool->count; k++)
        points += pool->offers[k].active && !pool->offers[k].proposal.ray;
    build->weight_row[d] =
        points > 2 ? program_add_row(&build->program, (Range){-INFINITY, 1}) : -1;
    for (int k = 0; k < pool->count; k++)
        if (pool->offers[k].active && k != pool->key)
            add_offer(build, d, k);
}

static void load_basis(Build *build)
{
    const Master *master = build->master;
    Lp *lp = build->lp;
    int n = master->firm.column_count;
    lp_set_basis(lp, master->basis, n);
    for (int i = 0; i < master->firm.row_count; i++)
        lp_set_status(lp, lp->columns + i, master->basis[n + i]);

    for (int s = 0; s < build->source_count; s++) {
        Source source = build->sources[s];
        if (source.division < 0)
            lp_set_status(lp, n + s, master->basis[source.index]);
        else if (master->pools[source.division].offers[source.index].basic)
            lp_set_status(lp, n + s, BASIC);
    }
}

static void read_trade(Master *master, int index, double level)
{
    int m = master->firm.row_count, at = index - master->firm.column_count - m;
    master->trade[at % m] += (at < m ? 1 : -1) * larger(level, 0) * master->size[at % m];
}

/* Reads a solution, or a ray, with each key's weight left at 0. */
static void read_levels(Build *build, const double *x)
{
    Master *master = build->master;
    int n = master->firm.column_count;
    memcpy(master->own, x, (size_t)n * sizeof *x);
    memset(master->trade, 0, (size_t)master->firm.row_count * sizeof *x);
    for (int d = 0; d < master->count; d++)
        for (int k = 0; k < master->pools[d].count; k++)
            master->pools[d].offers[k].weight = 0;
    for (int s = 0; s < build->source_count; s++) {
        Source source = build->sources[s];
        if (source.division < 0)
            read_trade(master, source.index, x[n + s]);
        else
            master->pools[source.division].offers[source.index].weight = larger(x[n + s], 0);
    }
}

static void read_basis(Build *build)
{
    Master *master = build->master;
    const Lp *lp = build->lp;
    int n = master->firm.column_count;
    memcpy(master->basis, lp->basis, (size_t)n);
    for (int i = 0; i < master->firm.row_count; i++)
        master->basis[n + i] = lp->basis[lp->columns + i];
    for (int s = 0; s < build->source_count; s++) {
        Source source = build->sources[s];
        if (source.division < 0) {
            master->basis[source.index] = lp->basis[n + s];
            continue;
        }
        Pool *pool = &master->pools[source.division];
        int row = build->weight_row[source.division];
        pool->offers[source.index].basic = lp->basis[n + s] != AT_LOWER;
        if (row >= 0 ? lp->basis[lp->columns + row] != BASIC : lp->basis[n + s] == AT_UPPER)
            pool->offers[pool->key].basic = false;
    }
}

/* Makes the heaviest basic point the key, and lets it take up the rounding in the weights. */
static void settle_pool(Pool *pool)
{
    Total rest = {1, 1};
    for (int k = 0; k < pool->count; k++)
        total_add(&rest, pool->offers[k].proposal.ray ? 0 : -1, pool->offers[k].weight);
    Offer *key = &pool->offers[pool->key];
    key->weight = key->basic && rest.value > DBL_EPSILON ? (double)rest.value : 0;
    rest.value -= key->weight;
    for (int k = 0; k < pool->count; k++) {
        Offer *offer = &pool->offers[k];
        if (offer->basic && !offer->proposal.ray && offer->weight > key->weight)
            key = offer;
    }
    key->weight = (double)(key->weight + rest.value);
    pool->key = (int)(key - pool->offers);
}

/* The columns are steps from the keys, so keys far from the solution cost it digits. */
#define FAR_KEY 1e4

/* Trade that only makes up for rounding is none. Returns whether the keys were far. */
static bool look_over_rows(Build *build)
{
    Master *master = build->master;
    Total *use = master_whole_use(master);
    bool far_keys = false;
    for (int i = 0; i < master->firm.row_count; i++) {
        double floor = smaller(master->size[i], 1);
        far_keys |= build->given[i].size > FAR_KEY * larger(use[i].size, floor);
        if (fabs(master->trade[i]) <= master->noise * (use[i].size + floor))
            master->trade[i] = 0;
    }
    free(use);
    return far_keys;
}

static void add_up_cost(Master *master)
{
    Total cost = {0, 0};
    for (int j = 0; j < master->firm.column_count; j++)
        total_add(&cost, master->cost_factor * master->firm.columns[j].cost, master->own[j]);
    for (int d = 0; d < master->count; d++)
        for (int k = 0; k < master->pools[d].count; k++)
            total_add(&cost, master->cost_factor * master->pools[d].offers[k].proposal.cost,
                      master->pools[d].offers[k].weight);
    master->cost = total_sum(cost);
    master->objective = master->cost.value;
    for (int i = 0; i < master->firm.row_count; i++)
        master->objective += master->trade[i] * master->v[i];
}

/* Returns whether the keys were far. */
static bool read_solution(Build *build, LpStatus status)
{
    Master *master = build->master;
    read_levels(build, build->lp->value);
    read_basis(build);
    for (int d = 0; d < master->count; d++)
        settle_pool(&master->pools[d]);
    for (int i = 0; status == LP_OPTIMAL && i < master->firm.row_count; i++)
        master->v[i] = proof_price(master->firm.rows[i], lp_prices(build->lp)[i]);
    bool far_keys = look_over_rows(build);
    add_up_cost(master);
    if (status == LP_UNBOUNDED)
        read_levels(build, build->lp->ray);
    return far_keys;
}

/* Proposals are long columns, which fill the factors of the basis. A step takes about this many
 * times as long as in a division's problem of the same size. */
static double fill_of(const Program *program)
{
    return sqrt(larger(program->entry_count / larger(program->column_count, 1), 1));
}

static LpStatus build_and_solve(Master *master, bool thorough, bool *far_keys)
{
    int m = master->firm.row_count;
    Build build = {.master = master,
                   .weight_row = NEW(int, master->count),
                   .given = NEW(Total, m),
                   .hidden = NEW(Total, m + master->count)};
    add_shared_rows(&build);
    add_activities(&build);
    for (int i = 0; i < m; i++) {
        add_trade(&build, i, TO_BUY);
        add_trade(&build, i, TO_SELL);
    }
    for (int d = 0; d < master->count; d++)
        add_pool(&build, d);
    build.lp = lp_create(&build.program, build.program.row_count, master->deadline);
    lp_set_given(build.lp, build.hidden);
    double fill = fill_of(&build.program);
    lp_limit_work(build.lp, (master->most_work - master->work) / fill);
    lp_set_rigour(build.lp, thorough ? RIGOUR_EFFORT : RIGOUR_HASTE);
    load_basis(&build);
    LpStatus status = lp_solve(build.lp);
    master->work += fill * build.lp->work;
    master->rough = !thorough && build.lp->rung != RUNG_WARM;
    if (status == LP_OPTIMAL || status == LP_UNBOUNDED)
        *far_keys = read_solution(&build, status);
    lp_free(build.lp);
    program_free(&build.program);
    free(build.sources);
    free(build.weight_row);
    free(build.given);
    free(build.hidden);
    return status;
}

/* A solve makes its heaviest points the keys, so a second one starts from near. */
LpStatus master_solve_active(Master *master, bool thorough)
{
    bool far_keys = false;
    LpStatus status = build_and_solve(master, thorough, &far_keys);
    if (status == LP_FAILED && !thorough)
        status = build_and_solve(master, THOROUGHLY, &far_keys);
    if (status == LP_OPTIMAL && far_keys)
        status = build_and_solve(master, thorough, &far_keys);
    return status;
}
