/* What the files behind proposer.h share. */
#pragma once

#include "division/discovery/proposer.h"

Proposer *proposer_over(const Part *part, Lp *lp);
double proposer_cost_of(const Proposer *proposer, const Sparse *x, bool ray);
Sum proposer_value_of(const Proposer *proposer, const Proposal *proposal);
Sum proposer_best_point(const Proposer *proposer);
LpStatus proposer_solve_past_rays(Proposer *proposer, Proposals *answer);
