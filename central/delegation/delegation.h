/* Delegation: the central unit hands the decisions to the divisions, and hears what they chose.
 * The methods differ in this step alone. Each replaces the result's account of the divisions. */
#pragma once

#include "central/delegation/ordering.h"
#include "central/delegation/reports.h"
#include "central/planner.h"

typedef struct {
    const Plan *first;  /* with the firm's prices */
    const Plan *chosen; /* the same, or the plan that tie-breaking made of it */
    const Ordering *ordering;
    Rule rule;
} Mandate;

/* Kydland's method: the divisions solve in turn. */
bool delegate_in_turns(Central *central, const Mandate *mandate, Endings *endings);
/* The others, in which all divisions act at once: on weights, on goals or on prices alone. */
bool delegate_at_once(Central *central, const Plan *plan, Method method, Endings *endings);
/* After a limit: the divisions mix their proposals, and solve nothing. It leaves the verdict alone.
 */
bool delegate_last_resort(Central *central, const Plan *plan, double deadline);
/* A new period under the last delegation. `afresh` if the result's start, or a range, has changed.
 */
bool delegate_as_before(Central *central, bool afresh, Endings *endings);
/* The paper's whole procedure, with what the settings say about ties. Sets *passed by the check. */
bool delegate_hierarchically(Central *central, const Planner *planner, void *self, Plan *plan,
                             bool *passed);
