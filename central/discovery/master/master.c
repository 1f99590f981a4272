/* The master's pools, and what can be read off them. */
#include "central/discovery/master/master.h"

#include "central/check.h"
#include "common/base/memory.h"
#include "common/model/scale.h"

Master *master_create(Program firm, int divisions, double deadline)
{
    int m = firm.row_count, n = firm.column_count;
    Master *master = NEW(Master, 1);
    *master = (Master){.firm = firm,
                       .count = divisions,
                       .deadline = deadline,
                       .cost_factor = 1,
                       .most_work = INFINITY,
                       .noise = TOL_NOISE};
    master->pools = NEW(Pool, divisions);
    master->box = NEW(Range, m);
    master->size = NEW(double, m);
    master->least_size = NEW(double, m);
    master->v = NEW(double, m);
    master->own = NEW(double, n);
    master->trade = NEW(double, m);
    master->basis = NEW(unsigned char, n + 3 * m);
    for (int i = 0; i < m; i++)
        master->basis[n + i] = BASIC;
    for (int d = 0; d < divisions; d++)
        master->pools[d].key = -1;
    return master;
}

void master_free(Master *master)
{
    if (!master)
        return;
    for (int d = 0; d < master->count; d++) {
        for (int k = 0; k < master->pools[d].count; k++)
            proposal_free(&master->pools[d].offers[k].proposal);
        free(master->pools[d].offers);
    }
    program_free(&master->firm);
    free(master->pools);
    free(master->box);
    free(master->size);
    free(master->least_size);
    free(master->v);
    free(master->own);
    free(master->trade);
    free(master->basis);
    free(master);
}

void master_add(Master *master, int d, Proposal proposal)
{
    Pool *pool = &master->pools[d];
    bool is_key = pool->key < 0 && !proposal.ray;
    if (is_key)
        pool->key = pool->count;
    if (proposal.ray)
        pool->rays++;
    else
        pool->best = pool->count;
    APPEND(pool->offers, pool->count,
           (Offer){proposal, .weight = is_key, .active = true, .basic = is_key});
}

static void measure_offers(const Master *master, bool rays, double *size)
{
    for (int d = 0; d < master->count; d++)
        for (int k = 0; k < master->pools[d].count; k++)
            if (master->pools[d].offers[k].proposal.ray == rays)
                FOR_ENTRIES (e, master->pools[d].offers[k].proposal.use)
                    size[e->index] = larger(size[e->index], fabs(e->value));
}

void master_measure(Master *master)
{
    const Program *firm = &master->firm;
    double *rate = NEW(double, firm->row_count);
    memset(master->size, 0, (size_t)firm->row_count * sizeof *master->size);
    measure_offers(master, AS_POINT, master->size);
    measure_offers(master, AS_RAY, rate);
    for (int k = 0; k < firm->entry_count; k++)
        rate[firm->entries[k].index] =
            larger(rate[firm->entries[k].index], fabs(firm->entries[k].value));
    for (int i = 0; i < firm->row_count; i++) {
        double size = larger(master->size[i], master->least_size[i]),
               limit = fabs(range_clamp(firm->rows[i], 0));
        if (size <= TOL_BINDING * larger(limit, rate[i]))
            size = limit > 0 ? limit : rate[i];
        master->size[i] = size > 0 ? scale_power_of_two(size) : 1;
    }
    free(rate);
}

/* With the points as keys and all rows slack, the next solve has a basis to start from. */
void master_adopt(Master *master, const int *chosen, const double *own)
{
    int n = master->firm.column_count, m = master->firm.row_count;
    Total cost = {0, 0};
    for (int j = 0; j < n; j++) {
        master->own[j] = own[j];
        total_add(&cost, master->firm.columns[j].cost, own[j]);
    }
    for (int d = 0; d < master->count; d++) {
        Pool *pool = &master->pools[d];
        pool->key = chosen[d];
        for (int k = 0; k < pool->count; k++) {
            pool->offers[k].basic = k == pool->key;
            pool->offers[k].weight = k == pool->key;
        }
        pool->offers[pool->key].active = true;
        total_add(&cost, 1, pool->offers[pool->key].proposal.cost);
    }
    master->cost = total_sum(cost);
    memset(master->trade, 0, (size_t)m * sizeof *master->trade);
    memset(master->basis, AT_LOWER, (size_t)n + 3 * (size_t)m);
    memset(master->basis + n, BASIC, (size_t)m);
    master_measure(master);
}

void master_adopt_best(Master *master)
{
    int *chosen = NEW(int, master->count);
    for (int d = 0; d < master->count; d++)
        chosen[d] = master->pools[d].best;
    for (int j = 0; j < master->firm.column_count; j++)
        master->own[j] = range_clamp(master->firm.columns[j].range, 0);
    master_adopt(master, chosen, master->own);
    free(chosen);
}

bool master_trades(const Master *master)
{
    for (int i = 0; i < master->firm.row_count; i++)
        if (master->trade[i] != 0)
            return true;
    return false;
}

Sum activity_value(const Program *firm, int j, double cost_factor, const double *v)
{
    return proposal_value(&(Proposal){true, firm->columns[j].cost, program_column(firm, j)},
                          cost_factor, v);
}

Sparse pool_weights(const Pool *pool)
{
    Sparse weights = {0};
    for (int k = 0; k < pool->count; k++)
        if (pool->offers[k].weight > 0)
            sparse_add(&weights, k, pool->offers[k].weight);
    return weights;
}

int pool_find_best(const Pool *pool, double cost_factor, const double *v)
{
    Entry best = {-1, INFINITY};
    for (int k = 0; k < pool->count; k++) {
        if (pool->offers[k].proposal.ray)
            continue;
        double value = proposal_value(&pool->offers[k].proposal, cost_factor, v).value;
        if (best.index < 0 || value < best.value)
            best = (Entry){k, value};
    }
    return best.index;
}

Sum pool_best(const Pool *pool, double cost_factor, const double *v)
{
    return proposal_value(&pool->offers[pool_find_best(pool, cost_factor, v)].proposal, cost_factor,
                          v);
}

Sum master_bound(const Master *master, const double *v, double level)
{
    Subject firm = check_subject(&master->firm, master->cost_factor, NULL, NULL);
    Sum own = proof_bound(&firm, v, level);
    check_release(&firm);
    Total bound = {own.value, own.size};
    bool finite = isfinite(own.value);
    for (int d = 0; finite && d < master->count; d++) {
        const Pool *pool = &master->pools[d];
        Sum best = proposal_value(&pool->offers[pool->best].proposal, master->cost_factor, v);
        bound = (Total){bound.value + best.value, bound.size + best.size};
        for (int k = 0; pool->rays > 0 && k < pool->count; k++) {
            if (!pool->offers[k].proposal.ray)
                continue;
            Sum slope = proposal_value(&pool->offers[k].proposal, master->cost_factor, v);
            finite &= slope.value >= 0 || -slope.value <= level * slope.size;
        }
    }
    return finite ? total_sum(bound) : (Sum){-INFINITY, 0};
}

Total *master_mixed_use(const Master *master)
{
    Total *use = NEW(Total, master->firm.row_count);
    for (int d = 0; d < master->count; d++) {
        for (int k = 0; k < master->pools[d].count; k++) {
            const Offer *offer = &master->pools[d].offers[k];
            if (offer->weight > 0)
                proposal_add_use(&offer->proposal, offer->weight, use);
        }
    }
    return use;
}

Total *master_whole_use(const Master *master)
{
    Total *mixed = master_mixed_use(master), *use = NEW(Total, master->firm.row_count);
    proof_activities(&(Subject){&master->firm, master->firm.row_count, .given = mixed}, master->own,
                     use);
    free(mixed);
    return use;
}

bool master_nearly_holds(const Master *master)
{
    Total *use = master_whole_use(master);
    bool holds = true;
    for (int i = 0; i < master->firm.row_count; i++)
        holds &= proof_excess(master->firm.rows[i], use[i], master->size[i]) <= TOL_FEASIBLE;
    free(use);
    return holds;
}

void master_absorb_trade(Master *master)
{
    for (int i = 0; i < master->firm.row_count; i++) {
        Range *range = &master->firm.rows[i];
        range->lower -= larger(master->trade[i], 0);
        range->upper -= smaller(master->trade[i], 0);
        master->trade[i] = 0;
    }
}

Sum master_ray_slope(const Master *master)
{
    Sum slope = {0, 0};
    for (int j = 0; j < master->firm.column_count; j++)
        sum_add(&slope, master->cost_factor * master->firm.columns[j].cost * master->own[j]);
    for (int d = 0; d < master->count; d++)
        for (int k = 0; k < master->pools[d].count; k++)
            sum_add(&slope, master->cost_factor * master->pools[d].offers[k].weight *
                                master->pools[d].offers[k].proposal.cost);
    return slope;
}

bool master_ray_holds(const Master *master)
{
    Total *use = master_mixed_use(master);
    bool open = proof_ray_is_open(&(Subject){&master->firm, master->firm.row_count, .given = use},
                                  master->own);
    free(use);
    for (int d = 0; d < master->count; d++)
        for (int k = 0; k < master->pools[d].count; k++)
            open &=
                master->pools[d].offers[k].proposal.ray || master->pools[d].offers[k].weight == 0;
    return open && slope_pays(master_ray_slope(master));
}
