/* What an observer adds to a run's result. None of it passes between the parties, or is counted. */
#pragma once

#include "runtime/local_divisions.h"

/* All ranks call these together. The first adds the divisions' costs to the plans of ADMM's rounds,
 * or with `may_look` false marks those plans as unknown. */
void observer_add_admm_costs(LocalDivisions *local, bool may_look, Run *run);
/* Brings the true accounts of --claim to rank 0. */
void observer_gather_truth(Job *job, Run *run);
