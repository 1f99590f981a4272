#include "central/discovery/discovery.h"

#include "central/check.h"
#include "common/memory.h"

/* The mix is exact on paper. Its sums are not, and here their rounding counts against it. */
static void read_proof(const Inquiry *inquiry, Plan *plan)
{
    const Master *master = inquiry->master;
    Bound bound = inquiry->bound;
    Total *use = master_mixed_use(master);
    Subject firm = check_subject(&inquiry->central->program, 1, use, master->size);
    plan->residual = proof_plan(&firm, master->own);
    plan->cost = master->cost;
    plan->cost_size = plan->bound_size = bound.sum.size;
    plan->gap =
        fabs(master->cost.value - bound.sum.value) + bound.doubt + DBL_EPSILON * bound.sum.size;
    check_release(&firm);
    free(use);
}

bool discover(Central *central, Master *master, Stage stage, Plan *plan)
{
    Inquiry inquiry = inquiry_open(central, master, stage, plan->v);
    bool optimal = inquiry_ask(&inquiry) && generate_columns(&inquiry) == OUTCOME_OPTIMAL;
    if (optimal)
        read_proof(&inquiry, plan);
    inquiry_close(&inquiry);
    return optimal;
}
