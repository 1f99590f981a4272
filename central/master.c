/* The pools, and sifting: the LP only ever holds the offers that are likely to matter, and the
 * others are priced here. That keeps its size bounded however many divisions there are. */
#include "central/master.h"

#include "central/check.h"
#include "common/memory.h"
#include "common/solver/scale.h"

/* So many divisions may always be in the LP, and an offer stays there for so many idle solves. */
enum { MOST_OPEN = 200, PATIENCE = 12 };

Master *master_create(Program firm, int divisions, double deadline)
{
    int m = firm.row_count, n = firm.column_count;
    Master *master = NEW(Master, 1);
    *master = (Master){
        .firm = firm, .count = divisions, .deadline = deadline, .weight = 1, .noise = TOL_NOISE};
    master->pools = NEW(Pool, divisions);
    master->box = NEW(Range, m);
    master->size = NEW(double, m);
    master->v = NEW(double, m);
    master->own = NEW(double, n);
    master->trade = NEW(double, m);
    master->standing = NEW(unsigned char, n + 3 * m);
    for (int i = 0; i < m; i++)
        master->standing[n + i] = BASIC;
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
            sparse_free(&master->pools[d].offers[k].proposal.use);
        free(master->pools[d].offers);
    }
    program_free(&master->firm);
    free(master->pools);
    free(master->box);
    free(master->size);
    free(master->v);
    free(master->own);
    free(master->trade);
    free(master->standing);
    free(master);
}

void master_add(Master *master, int d, Proposal proposal)
{
    Pool *pool = &master->pools[d];
    bool key = pool->key < 0 && !proposal.ray;
    pool->key = key ? pool->count : pool->key;
    APPEND(pool->offers, pool->count, (Offer){proposal, key, true, key, 0});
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
    measure_offers(master, false, master->size);
    measure_offers(master, true, rate);
    for (int k = 0; k < firm->entry_count; k++)
        rate[firm->entries[k].index] =
            larger(rate[firm->entries[k].index], fabs(firm->entries[k].value));
    for (int i = 0; i < firm->row_count; i++) {
        double size = master->size[i], limit = fabs(range_clamp(firm->rows[i], 0));
        if (size <= TOL_BINDING * larger(limit, rate[i]))
            size = limit > 0 ? limit : rate[i];
        master->size[i] = size > 0 ? scale_power_of_two(size) : 1;
    }
    free(rate);
}

bool master_trades(const Master *master)
{
    for (int i = 0; i < master->firm.row_count; i++)
        if (master->trade[i] != 0)
            return true;
    return false;
}

Sum activity_value(const Program *firm, int j, double weight, const double *v)
{
    return proposal_value(&(Proposal){true, firm->columns[j].cost, program_column(firm, j)}, weight,
                          v);
}

Sparse pool_weights(const Pool *pool)
{
    Sparse weights = {0};
    for (int k = 0; k < pool->count; k++)
        if (pool->offers[k].weight > 0)
            sparse_add(&weights, k, pool->offers[k].weight);
    return weights;
}

Sum pool_best(const Pool *pool, double weight, const double *v)
{
    Sum best = {INFINITY, 0};
    for (int k = 0; k < pool->count; k++) {
        if (pool->offers[k].proposal.ray)
            continue;
        Sum value = proposal_value(&pool->offers[k].proposal, weight, v);
        best = value.value < best.value ? value : best;
    }
    return best;
}

Sum master_bound(const Master *master, const double *v, double level)
{
    Subject firm = check_subject(&master->firm, master->weight, NULL, NULL);
    Sum own = proof_bound(&firm, v, level);
    check_release(&firm);
    Total bound = {own.value, own.size};
    bool finite = isfinite(own.value);
    for (int d = 0; finite && d < master->count; d++) {
        const Pool *pool = &master->pools[d];
        Sum best = pool_best(pool, master->weight, v);
        bound = (Total){bound.value + best.value, bound.size + best.size};
        for (int k = 0; k < pool->count; k++) {
            if (!pool->offers[k].proposal.ray)
                continue;
            Sum slope = proposal_value(&pool->offers[k].proposal, master->weight, v);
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
                FOR_ENTRIES (e, offer->proposal.use)
                    total_add(&use[e->index], offer->weight, e->value);
        }
    }
    return use;
}

/* The divisions' use and the central unit's own. The caller frees the result. */
static Total *whole_use(const Master *master)
{
    Total *mixed = master_mixed_use(master), *use = NEW(Total, master->firm.row_count);
    proof_activities(&(Subject){&master->firm, master->firm.row_count, .given = mixed}, master->own,
                     use);
    free(mixed);
    return use;
}

bool master_nearly_holds(const Master *master)
{
    Total *use = whole_use(master);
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

bool master_ray_holds(const Master *master)
{
    Total *use = master_mixed_use(master);
    Subject firm = check_subject(&master->firm, master->weight, use, NULL);
    Sum slope = proof_slope(&firm, master->own);
    bool open = proof_ray_is_open(&firm, master->own);
    for (int d = 0; d < master->count; d++) {
        for (int k = 0; k < master->pools[d].count; k++) {
            const Offer *offer = &master->pools[d].offers[k];
            sum_add(&slope, master->weight * offer->weight * offer->proposal.cost);
            open &= offer->proposal.ray || offer->weight == 0;
        }
    }
    check_release(&firm);
    free(use);
    return open && slope_pays(slope);
}

/* The best of a pool's offers that are not in the LP, with its gain. The gain is 0 if none pays. */
static Entry best_outside(const Master *master, const Pool *pool)
{
    Entry best = {-1, 0};
    Sum key = proposal_value(&pool->offers[pool->key].proposal, master->weight, master->v);
    for (int k = 0; k < pool->count; k++) {
        const Offer *offer = &pool->offers[k];
        if (offer->active)
            continue;
        Sum value = proposal_value(&offer->proposal, master->weight, master->v);
        Sum rival = offer->proposal.ray ? (Sum){0, 0} : key;
        double gain = rival.value - value.value;
        if (gain > best.value && value_beats(value, rival))
            best = (Entry){k, gain};
    }
    return best;
}

/* Lets in up to `most` offers that would improve the solution, and returns whether
 * there were any. */
static bool admit(Master *master, int most)
{
    Sparse gains = {0};
    int *chosen = NEW(int, master->count);
    for (int d = 0; d < master->count; d++) {
        Entry best = best_outside(master, &master->pools[d]);
        chosen[d] = best.index;
        if (best.value > 0)
            sparse_add(&gains, d, best.value);
    }
    int count = gains.count;
    if (count > most)
        sparse_rank(&gains);
    for (int c = 0; c < count && c < most; c++) {
        int d = gains.entries[c].index;
        master->pools[d].offers[chosen[d]].active = true;
        master->pools[d].offers[chosen[d]].idle = 0;
    }
    sparse_free(&gains);
    free(chosen);
    return count > 0;
}

/* Offers that have not been basic for more than `patience` solves leave the LP. */
static void retire(Master *master, int patience)
{
    for (int d = 0; d < master->count; d++) {
        for (int k = 0; k < master->pools[d].count; k++) {
            Offer *offer = &master->pools[d].offers[k];
            offer->idle = offer->basic ? 0 : offer->idle + offer->active;
            offer->active &= offer->idle <= patience;
        }
    }
}

LpStatus master_solve(Master *master, bool thorough)
{
    int most = (int)larger(MOST_OPEN, 2 * master->firm.row_count);
    bool crowded = master->count > most;
    master_measure(master);
    retire(master, crowded ? 0 : PATIENCE);
    if (crowded)
        admit(master, most);
    double before = INFINITY;
    do {
        LpStatus status = master_solve_active(master);
        if (status != LP_OPTIMAL)
            return status;
        /* Offers leave only after progress, so this cannot cycle. */
        if (crowded && master->objective < before - TOL_TIE * master->cost.size)
            retire(master, 0);
        before = master->objective;
        master->complete = !admit(master, most);
    } while (!master->complete && (crowded || thorough));
    return LP_OPTIMAL;
}
