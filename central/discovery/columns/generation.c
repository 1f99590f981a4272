/* Dantzig-Wolfe's price mechanism: column generation, stabilised by an anchor. */
#include "central/discovery/columns/anchor.h"
#include "central/discovery/columns/tuning.h"
#include "central/discovery/inquiry.h"
#include "common/base/memory.h"

typedef struct {
    Inquiry *inquiry;
    GivesUp *gives_up; /* or NULL */
    void *context;
    Anchor anchor;
    Bound best;     /* at the anchor's centre */
    bool mispriced; /* smoothed prices drew nothing, so the master's own come next */
} Generation;

/* With the other's inquiry and its reasons to give up. */
static Generation generation_start(const Generation *other)
{
    return (Generation){.inquiry = other->inquiry,
                        .gives_up = other->gives_up,
                        .context = other->context,
                        .anchor = anchor_create(other->inquiry->master),
                        .best.sum.value = -INFINITY};
}

/* Solves the master within the box. A ray that trades shows only that the box is too narrow. */
static Outcome solve_master(Generation *generation)
{
    Inquiry *inquiry = generation->inquiry;
    Master *master = inquiry->master;
    if (generation->mispriced && master->complete)
        return OUTCOME_OPEN;
    /* Redundant rows add up each other's rounding. No price, however high, stops the trade in that.
     */
    if (inquiry->feasible && generation->anchor.reach > SUSPICIOUS_REACH)
        master->noise = larger(master->noise, TOL_CLOSED);
    LpStatus status = LP_UNBOUNDED;
    while (generation->anchor.reach < HUGE_REACH) {
        anchor_confine(&generation->anchor, master);
        status = master_solve(master, inquiry->news == 0);
        if (status != LP_UNBOUNDED)
            break;
        if (master_ray_holds(master))
            return inquiry->feasible ? inquiry_end_unbounded(inquiry) : OUTCOME_NEEDS_PHASE_1;
        if (!master_trades(master))
            break;
        anchor_widen(&generation->anchor, master, WIDER);
    }
    if (status != LP_OPTIMAL)
        return inquiry_end_unsolved(inquiry, status);
    inquiry_judge(inquiry, master->cost.value, master->trade);
    if (!master_trades(master) && !master->rough && master_nearly_holds(master))
        inquiry_note_plan(inquiry);
    return OUTCOME_OPEN;
}

/* If the master's plan meets the bound at the centre, the centre becomes the proof. */
static Outcome compare_bounds(Generation *generation)
{
    Inquiry *inquiry = generation->inquiry;
    const Master *master = inquiry->master;
    if (master->cost_factor != 0 &&
        generation->anchor.bound > master->objective - fabs(master->objective) / 100)
        inquiry->is_near = true;
    if (master_trades(master))
        return !inquiry->feasible && master->cost_factor != 0 &&
                       generation->anchor.reach > SUSPICIOUS_REACH
                   ? OUTCOME_NEEDS_PHASE_1
                   : OUTCOME_OPEN;
    if (master->rough)
        return OUTCOME_OPEN;
    if (master->cost_factor == 0)
        return OUTCOME_OPTIMAL;
    /* Half of --gap is left to the rounding of the delegation. */
    double gap = inquiry->stage == STAGE_FIRST ? inquiry->central->settings->gap / 2 : 0;
    double allowed =
        gap * fabs(central_total(inquiry->central, master->cost.value)) - generation->best.doubt;
    if (master->cost.value - generation->anchor.bound >
        larger(allowed, TOL_CLOSED * fabs(master->cost.value) + TOL_ROUNDING * master->cost.size))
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
           (inquiry_refutes(inquiry) ||
            (inquiry->radius > 0 && inquiry->radius < SUSPICIOUS_REACH &&
             !master_nearly_holds(master)));
}

/* Sets the query between the centre and the master's prices. Returns whether it is the master's
 * own, to the last digit. */
static bool aim(Generation *generation)
{
    Inquiry *inquiry = generation->inquiry;
    const Anchor *anchor = &generation->anchor;
    double *wanted = NEW(double, anchor->rows);
    bool unsmoothed = anchor_query(anchor, inquiry->master, generation->mispriced, wanted);
    inquiry_aim(inquiry, wanted, unsmoothed ? NULL : anchor->centre);
    free(wanted);
    return unsmoothed;
}

/* Moves the anchor by the last answers, as if they had proved this bound. */
static void learn(Generation *generation, double bound)
{
    const Inquiry *inquiry = generation->inquiry;
    if (bound >= generation->anchor.bound)
        generation->best = inquiry->bound;
    anchor_learn(&generation->anchor, inquiry->master, inquiry->query, bound);
}

/* Nobody can improve on the master's own prices, so it has the optimum within the box. If it does
 * not trade, that is the firm's optimum. If it does, the box is in the way. */
static Outcome leave_box(Generation *generation)
{
    const Inquiry *inquiry = generation->inquiry;
    if (inquiry->master->cost_factor == 0 || !master_trades(inquiry->master))
        return OUTCOME_OPTIMAL;
    learn(generation, larger(inquiry->bound.sum.value, generation->anchor.bound));
    anchor_widen(&generation->anchor, inquiry->master, WIDER);
    return OUTCOME_OPEN;
}

/* One round of prices. */
static Outcome price(Generation *generation)
{
    Inquiry *inquiry = generation->inquiry;
    bool at_masters_prices = aim(generation);
    if (!inquiry_ask(inquiry))
        return OUTCOME_ENDED;
    if (is_refuted(inquiry))
        return OUTCOME_OPTIMAL;
    bool drew_nothing = inquiry->news == 0;
    generation->mispriced = drew_nothing && !at_masters_prices;
    if (drew_nothing && at_masters_prices && inquiry->master->complete)
        return leave_box(generation);
    learn(generation, inquiry->bound.sum.value);
    return OUTCOME_OPEN;
}

/* For phase 1 and for the costs alike. */
static Outcome generate(Generation *generation)
{
    Outcome outcome = OUTCOME_OPEN;
    for (generation->mispriced = false; outcome == OUTCOME_OPEN;) {
        outcome = solve_master(generation);
        if (outcome == OUTCOME_OPEN)
            outcome = compare_bounds(generation);
        if (outcome == OUTCOME_OPEN && generation->gives_up &&
            generation->gives_up(generation->inquiry, generation->context))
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
    Generation generation = generation_start(costly);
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
    *costly = generation_start(costly);
    inquiry->feasible = true;
    return OUTCOME_OPEN;
}

Outcome generate_columns_until(Inquiry *inquiry, GivesUp *gives_up, void *context)
{
    inquiry_note_mechanism(inquiry, DISCOVERY_DANTZIG_WOLFE);
    if (!inquiry_ask(inquiry))
        return OUTCOME_ENDED;
    Generation generation = generation_start(
        &(Generation){.inquiry = inquiry, .gives_up = gives_up, .context = context});
    generation.best = inquiry->bound;
    generation.anchor.bound = inquiry->bound.sum.value;
    anchor_start_at(&generation.anchor, inquiry->query);
    Outcome outcome = generate(&generation);
    if (outcome == OUTCOME_NEEDS_PHASE_1 && (outcome = run_phase_1(&generation)) == OUTCOME_OPEN)
        outcome = generate(&generation);
    anchor_free(&generation.anchor);
    return outcome;
}

typedef struct {
    double work; /* at which to look next */
    double gap;  /* at the last look */
} Hope;

static bool is_hopeless(Inquiry *inquiry, void *context)
{
    Hope *hope = context;
    if (inquiry->work < hope->work)
        return false;
    double gap = inquiry->master->objective - inquiry->central->result.bounds.lower;
    bool is_first_look = isnan(hope->gap), has_gained = gap < hope->gap / 4;
    *hope = (Hope){.work = 2 * inquiry->work, .gap = gap};
    return !is_first_look && !has_gained;
}

Outcome generate_columns(Inquiry *inquiry)
{
    const Central *central = inquiry->central;
    bool has_limit = isfinite(central->deadline) || central->settings->max_rounds > 0;
    if (!is_sealed(central) || has_limit || inquiry->stage == STAGE_TIES)
        return generate_columns_until(inquiry, NULL, NULL);
    Hope hope = {.work = HOPELESS_SECONDS * WORK_PER_SECOND, .gap = NAN};
    Outcome outcome = generate_columns_until(inquiry, is_hopeless, &hope);
    if (outcome != OUTCOME_GIVEN_UP)
        return outcome;
    central_conclude(inquiry->central, STATUS_LIMIT,
                     "the sealed search gets nowhere on %d shared rows. --discovery admm suits "
                     "them; with --time-limit or --max-rounds this one goes on until then",
                     inquiry->master->firm.row_count);
    return OUTCOME_ENDED;
}

static bool has_spent(Inquiry *inquiry, void *most_work)
{
    return inquiry->work > *(double *)most_work;
}

Outcome generate_columns_briefly(Inquiry *inquiry, const char *stalled)
{
    double most_work = larger(BRIEF_TIMES * inquiry->work, BRIEF_SECONDS * WORK_PER_SECOND);
    Outcome outcome = generate_columns_until(inquiry, has_spent, &most_work);
    if (outcome != OUTCOME_GIVEN_UP)
        return outcome;
    central_conclude(inquiry->central, STATUS_LIMIT,
                     "%s stalled, and column generation is too slow to finish on %d shared rows. "
                     "Units in which the numbers lie nearer together would help, or %s; "
                     "--discovery dantzig-wolfe goes on without end",
                     stalled, inquiry->master->firm.row_count,
                     is_sealed(inquiry->central) ? "an open run" : "--central informed");
    return OUTCOME_ENDED;
}
