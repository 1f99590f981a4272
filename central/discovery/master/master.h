/* The master problem: (M) with each division j replaced by the mixtures of its proposals k, of cost
 * c_jk and use a_jk.
 *
 *     min  e (c_0 x_0 + sum c_jk w_jk)  +  sum_i (high_i buy_i - low_i sell_i)
 *     with C_0 x_0 + sum a_jk w_jk + buy - sell  within the limits d_0,      (prices v)
 *          the w_jk of each division's points adding up to 1,  and  w, buy, sell >= 0.
 *
 * `buy` and `sell`, the *trade*, are the artificial columns of the box step: they keep the problem
 * feasible, and v within the box [low, high]. A solution that does not trade is a plan for the
 * firm. The factor e is 1, or 0 in phase 1. The *key* of a pool is the key column of generalised
 * upper bounding (GUB). */
#pragma once

#include "common/simplex/lp.h"
#include "proto/proposal.h"

typedef struct {
    Proposal proposal; /* by shared row */
    double miss;       /* of its private rows, where that is not negligible */
    double cost_size;  /* of the terms behind a sum's cost; else 0 */
    double weight;
    bool active; /* it has a column in the next LP */
    bool basic;
    int idle; /* solves since it was last basic */
} Offer;

/* One division's proposals. The key is a basic point. */
typedef struct {
    Offer *offers;
    int count, rays, key;
    int best; /* the best point at the prices that the division last answered */
} Pool;

typedef struct {
    Program firm; /* the shared rows and the central unit's activities */
    Pool *pools;
    int count;
    double deadline;
    double cost_factor; /* e */
    double noise;       /* trade this small beside a row's terms is none */
    Range *box;         /* [rows] */
    double *size;       /* [rows] the largest use in a proposal, or another measure */
    double *least_size; /* [rows] a floor on that, where the divisions have named their units */

    /* The solution. After LP_UNBOUNDED, `own`, `trade` and the offers' weights give the ray. */
    double *v;     /* [rows] */
    double *own;   /* [columns] */
    double *trade; /* [rows] what is bought from outside */
    Sum cost;      /* without the trade */
    double objective;
    bool complete;        /* no offer outside the LP would improve it */
    double work;          /* of its solves, since it was last read */
    double most_work;     /* at which a solve ends as if out of time */
    bool rough;           /* haste has left the LP's own optimum in doubt */
    unsigned char *basis; /* of the activities, the rows, the purchases and the sales */
} Master;

enum { THOROUGHLY = true };

/* Takes over the program. */
Master *master_create(Program firm, int divisions, double deadline);
void master_free(Master *master);
/* Takes over the proposal. */
void master_add(Master *master, int d, Proposal proposal);
/* Makes the solution these points, chosen[divisions], with the activities own[]. */
void master_adopt(Master *master, const int *chosen, const double *own);
/* The same with each pool's best point, and the activities as near zero as they can be. */
void master_adopt_best(Master *master);
/* Brings master->size up to date. */
void master_measure(Master *master);
/* Every pool must hold a point. Unless `thorough`, the solution may be left incomplete. */
LpStatus master_solve(Master *master, bool thorough);
bool master_trades(const Master *master);

/* cost_factor * cost - v * use, for one of the central unit's activities. */
Sum activity_value(const Program *firm, int j, double cost_factor, const double *v);
/* The weights that are not zero. The caller frees them. */
Sparse pool_weights(const Pool *pool);
/* Which of a pool's points has the least value at the prices, and that value. */
int pool_find_best(const Pool *pool, double cost_factor, const double *v);
Sum pool_best(const Pool *pool, double cost_factor, const double *v);
/* The dual bound L(v), from each pool's best point. It holds if the divisions have last answered v,
 * and is else too high. It is -INFINITY if a ray or an unlimited activity pays by more than
 * `level`. */
Sum master_bound(const Master *master, const double *v, double level);
/* The mixed proposals' use of each shared row. The caller frees it. */
Total *master_mixed_use(const Master *master);
/* The same with the central unit's own. */
Total *master_whole_use(const Master *master);
/* Whether the solution meets the shared rows within TOL_FEASIBLE without its trade. */
bool master_nearly_holds(const Master *master);
/* Widens the shared rows by the trade. */
void master_absorb_trade(Master *master);
/* After LP_UNBOUNDED: what the ray costs, without its trade. */
Sum master_ray_slope(const Master *master);
/* Whether the ray, without its trade, pays and breaks no shared row. */
bool master_ray_holds(const Master *master);

/* Solves over the active offers alone. */
LpStatus master_solve_active(Master *master, bool thorough);
