/* The best plan that discovery has seen. If a limit stops the run, the divisions carry that out. */
#pragma once

#include "central/discovery/master/master.h"
#include "central/state.h"

/* Keeps the master's solution, which must be a plan for the firm, if it is the cheapest so far. */
void incumbent_offer(Central *central, const Master *master, const double *v);
/* For when the proposals that it names are forgotten. */
void incumbent_forget(Central *central);
/* After a limit: has the divisions mix it, and checks their reports. Sets result.best_objective. */
void incumbent_deliver(Central *central);
