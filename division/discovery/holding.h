/* A division's problem, tidied for the discoveries that work on all of its numbers at once. */
#pragma once

#include "common/model/fold.h"
#include "common/model/standard_form.h"
#include "common/simplex/basis.h"
#include "common/simplex/lp.h"
#include "proto/proposal.h"

/* Rows of one variable have become bounds, and each resource has the range {0, 0}. */
typedef struct {
    const Program *program; /* the private rows, and then the resources */
    int private_rows;
    const double *cost; /* [columns] */
    Fold fold;          /* the ranges */
    double *unit;       /* [variables, with the resources] */
} Holding;

/* For the Lp's present ranges. Its program and the costs must outlive the result. */
Holding holding_create(const Lp *lp, const double *cost);
void holding_free(Holding *holding);
Stake holding_stake(const Holding *holding);
/* For a basis of the private rows, under ranges[variables]. */
Crash holding_crash(const Holding *holding, const Range *ranges);
/* The number of entries of a variable, in all rows. */
int holding_length(const Holding *holding, int k);
/* The cost and use of `scale` units of an edge. The caller frees the use. */
Proposal holding_appraise(const Holding *holding, Terms edge, double scale);
