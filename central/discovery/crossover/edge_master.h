/* The master problem of the crossover: (M), with each party's plan written as its point of rest
 * plus levels t of its edges.
 *
 *     min  sum_j  cost_j t_j
 *     with sum_j (rest_j + use_j t_j)  within the limits d_0,      (prices v)
 *          T_j t_j <= room_j,                                      (the limits' prices)
 *          t_j within the edges' ranges.
 *
 * The central unit's own activities are the edges of one more section. Each solve starts from the
 * basis of the last, and the first from a crash. */
#pragma once

#include "common/model/guess.h"
#include "common/simplex/lp.h"
#include "proto/crossover.h"

typedef struct {
    Proposal step; /* the cost and use of one unit, by shared row */
    Range range;   /* of its level, which holds 0 */
    Stance stance;
    /* A *parked* edge is not basic, and yet inside its range, at the level 0. So a wide optimal
     * face costs no pivots. The simplex method sees it as two columns, one up and one down. */
    bool is_parked;
    unsigned char status;
    double level;
} MasterEdge;

typedef struct {
    Sparse entries; /* by edge */
    double room;
    unsigned char status;
    double price;
} MasterLimit;

/* What one party has sent. */
typedef struct {
    Proposal rest;
    MasterEdge *edges;
    MasterLimit *limits;
    int edge_count, limit_count;
} Section;

typedef struct {
    const Program *firm;
    Section *sections; /* the divisions', and then the central unit's own */
    int count;
    Guess *guesses;        /* [activities and shared rows] */
    unsigned char *status; /* [shared rows] */
    /* [shared rows] A binding row whose price no edge determines keeps the one from the steps. It
     * has a basic column, fixed at 0, that costs so much. */
    bool *is_anchored;
    bool has_basis;
    bool was_optimal;    /* in the last solve */
    bool has_new_limits; /* since then */
    /* Unless 0, the prices are chosen so that each division loses this share of a typical cost by
     * leaving any bound that it is on, if there are such prices. */
    double margin;
    /* No level goes beyond this. A ray shows only the limits that it breaks itself, but the far
     * corner of a box shows all that matter at once. */
    double box;
    double cost_factor; /* 1, or 0 in the search for any plan */
    double deadline;

    /* The solution, with the edges' levels and the limits' prices. After LP_UNBOUNDED the levels
     * are a ray, and after LP_INFEASIBLE the prices are Farkas's weights. */
    double *v;   /* [shared rows] */
    double *own; /* [activities] */
    double cost;
    double work;
} EdgeMaster;

/* NOLINTBEGIN(bugprone-macro-parentheses): s is a name to declare */
#define FOR_SECTIONS(s, master)                                                                    \
    for (Section *s = (master)->sections; s < (master)->sections + (master)->count; s++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Takes over the guesses. The firm must outlive the result. */
EdgeMaster edge_master_create(const Program *firm, int divisions, Guess *guesses, double deadline);
void edge_master_free(EdgeMaster *master);
/* Adds a division's news, whose uses are by shared row. False if they do not fit what it sent. */
bool edge_master_add(EdgeMaster *master, int d, const Edges *news);
LpStatus edge_master_solve(EdgeMaster *master);
/* Each shared row's use at the levels. The caller frees it. */
Total *edge_master_use(const EdgeMaster *master);
/* Sets a box as wide as the ranges and limits that are known. */
void edge_master_set_box(EdgeMaster *master);
bool edge_master_leans_on_box(const EdgeMaster *master);
