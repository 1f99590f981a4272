/* Dantzig-Wolfe's price mechanism: column generation, stabilised by an anchor. */
#include "central/discovery/anchor.h"
#include "central/discovery/inquiry.h"
#include "common/memory.h"

/* A box that has had to grow this much without a plan suggests that there is none. */
#define SUSPICIOUS_REACH 1e6
/* How much the box grows when it is too narrow to bound the master, or to hold the optimum. The
 * first costs only a solve, and the second a round or more. */
#define WIDER_FOR_RAY 2.5
#define WIDER_WHEN_SOLVED 4.0
/* No prices lie beyond this: the input's numbers are below 1e20. */
#define HUGE_REACH 1e60

typedef struct {
    Inquiry *inquiry;
    Anchor anchor;
    Bound best;     /* at the anchor's centre */
    bool mispriced; /* smoothed prices drew nothing, so the master's own come next */
} Search;

static Search search_create(Inquiry *inquiry)
{
    return (Search){inquiry, anchor_create(inquiry->master), {{-INFINITY, 0}, 0}};
}

/* Solves the master within the box. A ray that trades shows only that the box is too narrow. */
static Outcome solve_master(Search *search)
{
    Inquiry *inquiry = search->inquiry;
    Master *master = inquiry->master;
    if (search->mispriced && master->complete)
        return OUTCOME_OPEN;
    LpStatus status = LP_UNBOUNDED;
    while (search->anchor.reach < HUGE_REACH) {
        anchor_confine(&search->anchor, master);
        status = master_solve(master, inquiry->news == 0);
        if (status != LP_UNBOUNDED)
            break;
        if (master_ray_holds(master))
            return inquiry->feasible ? inquiry_end_unbounded(inquiry) : OUTCOME_NEEDS_PHASE_1;
        if (!master_trades(master))
            break;
        anchor_widen(&search->anchor, master, WIDER_FOR_RAY);
    }
    if (status != LP_OPTIMAL)
        return inquiry_end_unsolved(inquiry, status);
    if (!master_trades(master))
        inquiry_note_plan(inquiry);
    return OUTCOME_OPEN;
}

/* If the master's plan meets the bound at the centre, the centre becomes the proof. */
static Outcome compare_bounds(Search *search)
{
    Inquiry *inquiry = search->inquiry;
    const Master *master = inquiry->master;
    if (master_trades(master))
        return !inquiry->feasible && master->cost_factor != 0 &&
                       search->anchor.reach > SUSPICIOUS_REACH
                   ? OUTCOME_NEEDS_PHASE_1
                   : OUTCOME_OPEN;
    if (master->cost_factor == 0)
        return OUTCOME_OPTIMAL;
    if (master->cost.value - search->anchor.bound >
        TOL_CLOSED * fabs(master->cost.value) + TOL_ROUNDING * master->cost.size)
        return OUTCOME_OPEN;
    memcpy(inquiry->query, search->anchor.centre, (size_t)search->anchor.rows * sizeof(double));
    inquiry->bound = search->best;
    return OUTCOME_OPTIMAL;
}

/* Phase 1 need not converge once its bound is well above zero. */
static bool is_refuted(const Inquiry *inquiry)
{
    return inquiry->master->cost_factor == 0 && inquiry_refutes(inquiry) &&
           inquiry->bound.sum.value > inquiry->master->objective / 2;
}

/* Asks at prices between the centre and the master's, and moves the anchor by the answers. */
static Outcome price(Search *search)
{
    Inquiry *inquiry = search->inquiry;
    const Master *master = inquiry->master;
    Anchor *anchor = &search->anchor;
    bool exact = anchor_query(anchor, master, search->mispriced, inquiry->query);
    if (!inquiry_ask(inquiry))
        return OUTCOME_ENDED;
    bool boxed_optimum = exact && inquiry->news == 0 && master->complete;
    if ((boxed_optimum && (master->cost_factor == 0 || !master_trades(master))) ||
        is_refuted(inquiry))
        return OUTCOME_OPTIMAL;
    double bound = inquiry->bound.sum.value;
    if (boxed_optimum || bound >= anchor->bound)
        search->best = inquiry->bound;
    anchor_learn(anchor, master, inquiry->query,
                 boxed_optimum ? larger(bound, anchor->bound) : bound);
    if (boxed_optimum)
        anchor_widen(anchor, master, WIDER_WHEN_SOLVED);
    search->mispriced = !exact && inquiry->news == 0;
    return OUTCOME_OPEN;
}

/* For phase 1 and for the costs alike. */
static Outcome generate(Search *search)
{
    Outcome outcome = OUTCOME_OPEN;
    for (search->mispriced = false; outcome == OUTCOME_OPEN;) {
        outcome = solve_master(search);
        if (outcome == OUTCOME_OPEN)
            outcome = compare_bounds(search);
        if (outcome == OUTCOME_OPEN)
            outcome = price(search);
    }
    return outcome;
}

/* Finds a plan for the firm regardless of cost, or the rows that rule one out. `costly` starts
 * afresh if its prices only grew against limits that had to be widened. */
static bool run_phase_1(Search *costly)
{
    Inquiry *inquiry = costly->inquiry;
    Master *master = inquiry->master;
    master->cost_factor = 0;
    Search search = search_create(inquiry);
    bool ok = generate(&search) == OUTCOME_OPTIMAL;
    anchor_free(&search.anchor);
    if (ok && !inquiry->feasible && inquiry_refutes(inquiry))
        ok = conclude_infeasible_rows(inquiry->central,
                                      sparse_from_dense(inquiry->query, master->firm.row_count));
    master->cost_factor = 1;
    if (!ok || inquiry->feasible)
        return ok;
    if (!master_nearly_holds(master))
        return conclude(inquiry->central, STATUS_INTERNAL,
                        "no plan was found, and it could not be proved that there is none");
    master_absorb_trade(master);
    anchor_free(&costly->anchor);
    *costly = search_create(inquiry);
    return inquiry->feasible = true;
}

Outcome generate_columns(Inquiry *inquiry)
{
    Search search = search_create(inquiry);
    search.best = inquiry->bound;
    search.anchor.bound = inquiry->bound.sum.value;
    Outcome outcome = generate(&search);
    if (outcome == OUTCOME_NEEDS_PHASE_1)
        outcome = run_phase_1(&search) ? generate(&search) : OUTCOME_ENDED;
    anchor_free(&search.anchor);
    return outcome;
}
