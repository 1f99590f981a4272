#include "central/discovery/discovery.h"

#include "central/check.h"
#include "central/discovery/rule/rule.h"
#include "common/base/memory.h"

/* The mix is exact on paper. Its sums are not, and here their rounding counts against it. */
static void read_proof(const Inquiry *inquiry, Plan *plan)
{
    const Master *master = inquiry->master;
    Bound bound = inquiry->bound;
    Total *use = master_mixed_use(master);
    Subject firm = check_subject(&inquiry->central->program, 1, use, master->size);
    plan->residual = proof_plan(&firm, master->own);
    plan->stage = inquiry->stage;
    plan->of_points = discovery_has((int)inquiry->mechanism, ENDS_AT_POINTS);
    plan->cost = master->cost;
    plan->cost_size = plan->bound_size = bound.sum.size;
    plan->gap =
        fabs(master->cost.value - bound.sum.value) + bound.doubt + DBL_EPSILON * bound.sum.size;
    check_release(&firm);
    free(use);
}

/* A box that is in the way grows by this much, until it is wider than any plan of sane numbers. */
#define WIDER 32.0
#define WIDEST 1e13

static bool box_is_in_the_way(const Inquiry *inquiry, Outcome outcome)
{
    bool doubtful = outcome == OUTCOME_UNPROVED ||
                    (outcome == OUTCOME_OPTIMAL &&
                     inquiry->bound.doubt > TOL_TIE * larger(fabs(inquiry->master->cost.value), 1));
    return doubtful && inquiry->radius > 0 && inquiry->radius < WIDEST;
}

#define AS_MECHANISM(kind, name, mechanism, traits, against_seal) mechanism,
static Outcome search(Inquiry *inquiry, Terms terms)
{
    static Mechanism *const mechanisms[] = {DISCOVERIES(AS_MECHANISM)};
    bool is_fit = terms.stage == STAGE_FIRST || discovery_has((int)terms.discovery, BREAKS_TIES);
    return mechanisms[is_fit ? terms.discovery : DISCOVERY_AUTO](inquiry);
}

bool discover(Central *central, Master *master, Terms terms, Plan *plan)
{
    Inquiry inquiry = inquiry_open(central, master, terms.stage, plan->v);
    inquiry.radius = terms.radius;
    Outcome outcome =
        terms.rule && !follow_rule(&inquiry, terms.rule) ? OUTCOME_ENDED : search(&inquiry, terms);
    while (box_is_in_the_way(&inquiry, outcome)) {
        inquiry_widen(&inquiry, WIDER);
        if (outcome == OUTCOME_UNPROVED) /* the query holds the weights of phase 1 */
            memset(plan->v, 0, (size_t)master->firm.row_count * sizeof *plan->v);
        outcome = search(&inquiry, terms);
    }
    if (outcome == OUTCOME_UNPROVED)
        central_conclude(central, STATUS_INTERNAL,
                         "no plan was found, and it could not be proved that there is none");
    /* A sum of rays can look level while one of them pays. Such prices are none to delegate by. */
    if (outcome == OUTCOME_OPTIMAL && is_sealed(central) && terms.stage == STAGE_FIRST &&
        terms.radius == 0 && inquiry.bound.doubt >= UNPROVED) {
        central_conclude(central, STATUS_INTERNAL, "the final prices prove no bound");
        outcome = OUTCOME_ENDED;
    }
    if (outcome == OUTCOME_OPTIMAL) {
        inquiry_judge(&inquiry, master->cost.value, NULL);
        read_proof(&inquiry, plan);
    }
    inquiry_close(&inquiry);
    return outcome == OUTCOME_OPTIMAL;
}
