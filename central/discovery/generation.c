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
/* After so many rays every side grows, or they would be met one at a time. */
#define RAYS_BEFORE_ALL 4
#define ALL_WIDER 1.5
/* A narrower box around the divisions is likelier to be at fault than the firm. */
#define SOON_WIDENED 1e6
/* No prices lie beyond this: the input's numbers are below 1e20. */
#define HUGE_REACH 1e60

typedef struct {
    Inquiry *inquiry;
    Anchor anchor;
    Bound best;     /* at the anchor's centre */
    bool mispriced; /* smoothed prices drew nothing, so the master's own come next */
} Generation;

static Generation generation_start(Inquiry *inquiry)
{
    return (Generation){inquiry, anchor_create(inquiry->master), {{-INFINITY, 0}, 0}};
}

/* Solves the master within the box. A ray that trades shows only that the box is too narrow. */
static Outcome solve_master(Generation *generation)
{
    Inquiry *inquiry = generation->inquiry;
    Master *master = inquiry->master;
    if (generation->mispriced && master->complete)
        return OUTCOME_OPEN;
    LpStatus status = LP_UNBOUNDED;
    for (int rays = 1; generation->anchor.reach < HUGE_REACH; rays++) {
        anchor_confine(&generation->anchor, master);
        status = master_solve(master, inquiry->news == 0);
        if (status != LP_UNBOUNDED)
            break;
        if (master_ray_holds(master))
            return inquiry->feasible ? inquiry_end_unbounded(inquiry) : OUTCOME_NEEDS_PHASE_1;
        if (!master_trades(master))
            break;
        anchor_widen(&generation->anchor, master, WIDER_FOR_RAY);
        if (rays % RAYS_BEFORE_ALL == 0)
            anchor_widen_all(&generation->anchor, ALL_WIDER);
    }
    if (status != LP_OPTIMAL)
        return inquiry_end_unsolved(inquiry, status);
    if (!master_trades(master) && !master->rough && master_nearly_holds(master))
        inquiry_note_plan(inquiry);
    return OUTCOME_OPEN;
}

/* If the master's plan meets the bound at the centre, the centre becomes the proof. */
static Outcome compare_bounds(Generation *generation)
{
    Inquiry *inquiry = generation->inquiry;
    const Master *master = inquiry->master;
    if (master_trades(master))
        return !inquiry->feasible && master->cost_factor != 0 &&
                       generation->anchor.reach > SUSPICIOUS_REACH
                   ? OUTCOME_NEEDS_PHASE_1
                   : OUTCOME_OPEN;
    if (master->rough)
        return OUTCOME_OPEN;
    if (master->cost_factor == 0)
        return OUTCOME_OPTIMAL;
    if (master->cost.value - generation->anchor.bound >
        TOL_CLOSED * fabs(master->cost.value) + TOL_ROUNDING * master->cost.size)
        return OUTCOME_OPEN;
    memcpy(inquiry->query, generation->anchor.centre,
           (size_t)generation->anchor.rows * sizeof(double));
    inquiry->bound = generation->best;
    return OUTCOME_OPTIMAL;
}

/* Phase 1 need not converge once its bound is well above zero: that refutes the firm, or its box.
 */
static bool is_refuted(const Inquiry *inquiry)
{
    const Master *master = inquiry->master;
    return master->cost_factor == 0 && inquiry->bound.sum.value > master->objective / 2 &&
           (inquiry_refutes(inquiry) || (inquiry->radius > 0 && inquiry->radius < SOON_WIDENED &&
                                         !master_nearly_holds(master)));
}

/* Asks at prices between the centre and the master's, and moves the anchor by the answers. */
static Outcome price(Generation *generation)
{
    Inquiry *inquiry = generation->inquiry;
    const Master *master = inquiry->master;
    Anchor *anchor = &generation->anchor;
    double *wanted = NEW(double, anchor->rows);
    bool exact = anchor_query(anchor, master, generation->mispriced, wanted);
    exact &= !inquiry_aim(inquiry, wanted, exact ? NULL : anchor->centre);
    free(wanted);
    if (!inquiry_ask(inquiry))
        return OUTCOME_ENDED;
    bool boxed_optimum = exact && inquiry->news == 0 && master->complete;
    if ((boxed_optimum && (master->cost_factor == 0 || !master_trades(master))) ||
        is_refuted(inquiry))
        return OUTCOME_OPTIMAL;
    double bound = inquiry->bound.sum.value;
    if (boxed_optimum || bound >= anchor->bound)
        generation->best = inquiry->bound;
    anchor_learn(anchor, master, inquiry->query,
                 boxed_optimum ? larger(bound, anchor->bound) : bound);
    if (boxed_optimum)
        anchor_widen(anchor, master, WIDER_WHEN_SOLVED);
    generation->mispriced = !exact && inquiry->news == 0;
    return OUTCOME_OPEN;
}

static bool gives_up(Inquiry *inquiry)
{
    return inquiry->gives_up && inquiry->gives_up(inquiry, inquiry->context);
}

/* For phase 1 and for the costs alike. */
static Outcome generate(Generation *generation)
{
    Outcome outcome = OUTCOME_OPEN;
    for (generation->mispriced = false; outcome == OUTCOME_OPEN;) {
        outcome = solve_master(generation);
        if (outcome == OUTCOME_OPEN)
            outcome = compare_bounds(generation);
        if (outcome == OUTCOME_OPEN && gives_up(generation->inquiry))
            outcome = OUTCOME_GIVEN_UP;
        if (outcome == OUTCOME_OPEN)
            outcome = price(generation);
    }
    return outcome;
}

/* Finds a plan for the firm regardless of cost, or the rows that rule one out. `costly` starts
 * afresh if its prices only grew against limits that had to be widened. */
static Outcome run_phase_1(Generation *costly)
{
    Inquiry *inquiry = costly->inquiry;
    Master *master = inquiry->master;
    master->cost_factor = 0;
    Generation generation = generation_start(inquiry);
    Outcome outcome = generate(&generation);
    anchor_free(&generation.anchor);
    if (outcome == OUTCOME_OPTIMAL && !inquiry->feasible && inquiry_refutes(inquiry)) {
        conclude_infeasible_rows(inquiry->central,
                                 sparse_from_dense(inquiry->query, master->firm.row_count));
        outcome = OUTCOME_ENDED;
    }
    master->cost_factor = 1;
    if (outcome != OUTCOME_OPTIMAL || inquiry->feasible)
        return outcome == OUTCOME_OPTIMAL ? OUTCOME_OPEN : outcome;
    if (!master_nearly_holds(master))
        return OUTCOME_UNPROVED;
    master_absorb_trade(master);
    anchor_free(&costly->anchor);
    *costly = generation_start(inquiry);
    inquiry->feasible = true;
    return OUTCOME_OPEN;
}

Outcome generate_columns(Inquiry *inquiry)
{
    inquiry_note_mechanism(inquiry, DISCOVERY_DANTZIG_WOLFE);
    if (!inquiry_ask(inquiry))
        return OUTCOME_ENDED;
    Generation generation = generation_start(inquiry);
    generation.best = inquiry->bound;
    generation.anchor.bound = inquiry->bound.sum.value;
    anchor_start_at(&generation.anchor, inquiry->query);
    Outcome outcome = generate(&generation);
    if (outcome == OUTCOME_NEEDS_PHASE_1 && (outcome = run_phase_1(&generation)) == OUTCOME_OPEN)
        outcome = generate(&generation);
    anchor_free(&generation.anchor);
    return outcome;
}
