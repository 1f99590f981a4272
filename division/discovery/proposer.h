/* A division's side of discovery: it answers prices with proposals, and remembers them. */
#pragma once

#include "common/model/model.h"
#include "common/simplex/lp.h"
#include "division/discovery/narrow.h"
#include "division/discovery/standpoint.h"
#include "proto/proposal.h"

/* How a proposal came about, so that it can be drawn again from changed data. */
typedef struct {
    Sparse prices;
    double cost_factor;
    Sparse held;          /* variables that were held, since they ran away */
    unsigned char *basis; /* the basis, or NULL if none of this was kept */
} Origin;

typedef struct {
    Proposal proposal;
    Sparse x; /* the plan behind it, by variable */
    Origin origin;
    double miss; /* of the private rows, as an Answer has it */
} Memory;

/* What the discovery at work keeps between its questions. The way to free it tells whose it is. */
typedef struct {
    void *state;
    void (*free_state)(void *state);
} Slot;

typedef struct {
    const Part *part;
    Narrow *narrow; /* of which that is the part, for one that breaks ties; else NULL */
    Lp *lp;         /* the private rows alone */
    double *cost;   /* [columns] of a minimisation */
    double constant;
    double *v;          /* [resources] the prices last heard */
    double cost_factor; /* 0 in phase 1, else 1 */
    bool solved;        /* lp holds the optimum for these prices */
    bool is_off_corner; /* that optimum is the standpoint, and not one of the simplex method */
    bool confined;      /* lp's columns are kept near a plan, within their true bounds */
    bool keeps_origins;
    Sparse held; /* in the last solve */
    Memory *memories;
    int memory_count;
    double work_told; /* to the central unit */

    /* For the discoveries that need more than proposals. Each part is empty until then. */
    Holding holding;
    Slot slot;
    Standpoint standpoint;
    bool starts_from_standpoint; /* at the next solve */
} Proposer;

/* With the division's own costs. The part must outlive the result. */
Proposer *proposer_create(const Part *part, double deadline);
void proposer_free(Proposer *proposer);

/* Makes a new holding, for the present data. That empties the slot, and voids the standpoint. */
void proposer_tidy(Proposer *proposer);
/* Frees what the slot held before. */
void proposer_keep(Proposer *proposer, Slot slot);
/* The state in the slot, if it is of this kind. Else NULL. */
void *proposer_kept(const Proposer *proposer, void (*free_state)(void *state));
/* Takes over the point. If it is optimal, the next solve starts from it. */
void proposer_stand_at(Proposer *proposer, Standpoint point, bool is_optimal);

void proposer_hear(Proposer *proposer, const Sparse *changed_prices, double cost_factor);
/* Adds the steps to the prices. */
void proposer_hear_steps(Proposer *proposer, const Sparse *steps);
/* Adds to `answer` the proposals that beat all remembered ones at the prices. *doubt is by how much
 * a plan might still beat them all. */
LpStatus proposer_answer(Proposer *proposer, Proposals *answer, double *doubt);
/* These propose x[columns], whether or not it beats the others, unless it breaks a private row. */
void proposer_adopt_point(Proposer *proposer, const double *x, Proposals *answer);
void proposer_adopt_ray(Proposer *proposer, const double *x, Proposals *answer);
/* Takes back any widening of a private row beyond TOL_FEASIBLE. */
void proposer_restore_rows(Proposer *proposer);
/* Solves at final prices, under which no ray pays by more than rounding. */
LpStatus proposer_solve(Proposer *proposer);
/* The same for a division that is left to its own choice. It must not just keep the planned point.
 */
LpStatus proposer_solve_to_corner(Proposer *proposer);
/* After proposer_solve: the part, narrowed to the optimal face unless `allowance` is infinite. The
 * face is widened to hold each remembered proposal that ties, so the central unit's plan lies in it
 * despite rounding. The caller frees it. */
Narrow *proposer_face(const Proposer *proposer, double allowance);
/* After proposer_solve: a proposer confined to that face, with the second costs[columns]. It
 * starts with the tied proposals, whose second costs are added to `tied`. */
Proposer *proposer_break_ties(const Proposer *first, double allowance, const double *costs,
                              Sparse *tied);

/* Keeps the columns within `radius` natural units of the mix, or frees them if that is 0. It either
 * forgets all proposals and prices, or keeps the old box within the new one. */
void proposer_confine(Proposer *proposer, const Sparse *weights, double radius, bool forget);

/* Takes up new costs and limits in the part. The proposals stay, but are no longer plans. */
void proposer_renew(Proposer *proposer);
void proposer_forget(Proposer *proposer);
/* Solves again for the plan of a remembered point, as it first came about. The prices stay. */
LpStatus proposer_redraw(Proposer *proposer, Memory *memory);

/* After proposer_solve: by how much, at most, a plan within the true bounds beats x[columns] at the
 * prices. The program is the part's, or the same with its specks. */
double proposer_gap(const Proposer *proposer, const Program *program, const double *x);
/* The remembered point of least value at the prices, or -1. */
int proposer_find_best(const Proposer *proposer);
/* The most by which a proposal with a weight falls behind that one. */
double proposer_largest_loss(const Proposer *proposer, const Sparse *weights);
/* The cost of the plan x[columns]. */
double proposer_cost(const Proposer *proposer, const double *x);
/* The use that the weights promise. The caller frees it. */
Sparse proposer_mixed_use(const Proposer *proposer, const Sparse *weights);
/* Adds up remembered plans into x[columns]. */
void proposer_mix(const Proposer *proposer, const Sparse *weights, double *x);
