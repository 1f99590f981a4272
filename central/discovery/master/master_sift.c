/* Sifting: the LP only ever holds the offers that are likely to matter, and the others are priced
 * here. That keeps its size bounded however many divisions there are. */
#include "central/discovery/master/master.h"

#include "common/base/memory.h"
#include "common/model/proof.h"

/* Up to MOST_OPEN divisions, a pivot costs too little to be worth sifting for; at 5,000 it saves a
 * quarter of the time. An offer that has been idle for PATIENCE solves seldom returns, and each one
 * makes every pivot dearer. */
#define MOST_OPEN 200
#define PATIENCE 10

/* The best of a pool's offers that are not in the LP, with its gain. The gain is 0 if none pays. */
static Entry best_outside(const Master *master, const Pool *pool)
{
    Entry best = {-1, 0};
    Sum key = proposal_value(&pool->offers[pool->key].proposal, master->cost_factor, master->v);
    for (int k = 0; k < pool->count; k++) {
        const Offer *offer = &pool->offers[k];
        if (offer->active)
            continue;
        Sum value = proposal_value(&offer->proposal, master->cost_factor, master->v);
        Sum rival = offer->proposal.ray ? (Sum){0, 0} : key;
        double gain = rival.value - value.value;
        bool improves = offer->proposal.ray ? slope_pays(value) : value_beats(value, rival);
        if (gain > best.value && improves)
            best = (Entry){k, gain};
    }
    return best;
}

/* Lets in each division's best offer that would improve the solution. False if there is none. */
static bool admit(Master *master)
{
    bool any = false;
    for (Pool *pool = master->pools; pool < master->pools + master->count; pool++) {
        Entry best = best_outside(master, pool);
        if (best.value == 0)
            continue;
        pool->offers[best.index].active = true;
        pool->offers[best.index].idle = 0;
        any = true;
    }
    return any;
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
    bool crowded = master->count > larger(MOST_OPEN, 2 * master->firm.row_count);
    master_measure(master);
    retire(master, crowded ? 0 : PATIENCE);
    if (crowded)
        admit(master);
    double before = INFINITY;
    do {
        LpStatus status = master_solve_active(master, thorough);
        if (status != LP_OPTIMAL)
            return status;
        /* Offers leave only after progress, so this cannot cycle. */
        if (crowded && master->objective < before - TOL_TIE * master->cost.size)
            retire(master, 0);
        before = master->objective;
        master->complete = !admit(master);
    } while (!master->complete && (crowded || thorough));
    master->complete &= !master->rough;
    return LP_OPTIMAL;
}
