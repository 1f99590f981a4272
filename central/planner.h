/* The two kinds of central unit differ only in how they come by a plan. */
#pragma once

#include "central/plan.h"

enum { WITHOUT_TIES = false, WITH_TIES = true };

typedef struct {
    void *(*create)(Central *central);
    /* Solves (M). */
    bool (*solve)(void *self, Plan *plan);
    /* Fills in L_j for the plan that was found last. Without `with_ties`, L_j holds only the
     * directions that the plan is mixed from, as far as they are known. */
    bool (*find_moves)(void *self, Plan *plan, bool with_ties);
    /* Solves the second objective on the optimal face. `second` gets the tie-breaking prices. */
    bool (*break_ties)(void *self, const Plan *first, Plan *second);
    /* Prepares to solve again, more finely, near the plan that could not be proved. False if there
     * is nothing more to try. */
    bool (*refine)(void *self, const Plan *plan);
    void (*destroy)(void *self);
} Planner;

extern const Planner blind_planner, informed_planner;
