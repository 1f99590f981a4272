/* The master problem of planning by quotas, which is Benders's. With a quota q_j for each division
 * and an estimate z_j of its cost,
 *
 *     min  c_0 x_0 + sum z_j    with  C_0 x_0 + sum q_j  within the limits d_0    (prices v)
 *
 * and with every cut that the divisions have sent. Its optimum is a lower bound. */
#pragma once

#include "central/state.h"
#include "common/simplex/lp.h"

typedef struct {
    const Central *central;
    const double *unit; /* [shared rows] */
    int *first;         /* [divisions + 1] where each one's quotas start among all */
    Proposals *cuts;    /* [divisions] */
    int *owners, count; /* the division behind each cut, in the order in which they came */
    Range *limits;      /* [quotas] from the cuts that name one quota alone */
    struct Basis {
        unsigned char *status;
        int count;
    } bases[2];             /* of the two kinds of solve */
    double work, most_work; /* of all solves */

    /* The solution. */
    double *own, *quotas;
    double *v; /* [shared rows] the prices; or Farkas's weights, if there is no solution */
    Sum cost;
} CutMaster;

CutMaster cuts_create(const Central *central, const double *unit);
void cuts_free(CutMaster *master);
/* Takes over the cut. */
void cuts_add(CutMaster *master, int d, Proposal cut);
/* Finds the quotas that look best. */
LpStatus cuts_minimise(CutMaster *master);
/* The level step: finds the quotas nearest to centre[] that may cost no more than `level`. */
LpStatus cuts_project(CutMaster *master, const double *centre, double level);
