#include "common/simplex/ladder.h"

#include "common/base/memory.h"
#include "common/model/scale.h"
#include "common/simplex/digits.h"
#include "common/simplex/engine.h"
#include "common/simplex/exact.h"
#include "common/simplex/examine.h"
#include "common/simplex/polish.h"
#include "common/simplex/refine.h"
#include "common/simplex/tuning.h"

/* A hundred times TOL_SIMPLEX_PRIMAL is GLPK's own default, at which it is best tried. */
static const Tactic tactics[RUNG_COUNT] = {
    [RUNG_WARM] = {.slack = 1},
    [RUNG_REFINED] = {.slack = 1},
    [RUNG_LOOSER] = {.slack = 100},
    [RUNG_RESCALED] = {.slack = 100},
    [RUNG_FRESH] = {.slack = 100, .fresh = true},
    [RUNG_DUAL] = {.slack = 100, .fresh = true, .dual = true},
};

/* What is wrong with a claim. */
typedef struct {
    double excess; /* of the point */
    bool loose;    /* the prices leave a gap */
    bool blocked;  /* the ray breaks a row */
} Faults;

typedef struct {
    Lp *lp;
    int levelled;
    double *moved; /* [columns] the share by which levelling has moved each cost, or NULL */
    /* The best claim so far that is within the tolerances, though not right to its last digits. */
    LpStatus fallback;
    double fallback_flaw;
    bool is_only_rounded; /* its one fault is the rounding in redundant equations */
    Lp kept;
} Climb;

static bool prices_are_loose(Lp *lp)
{
    double gap = examine_prices(lp);
    if (digits_drown_costs(lp))
        return true;
    return gap > lp->gap_leeway && gap > DBL_EPSILON * lp_cost_terms(lp);
}

/* The solution of the exact rung needs no polish, and its basis may be too hard for one. */
static Faults inspect(Lp *lp, LpStatus claim, int steps)
{
    Faults faults = {0};
    if (lp->rung == RUNG_EXACT)
        steps = 0;
    polish_values(lp, steps);
    faults.excess = examine_values(lp, lp->value, AS_POINT);
    if (claim == LP_OPTIMAL) {
        polish_prices(lp, steps);
        faults.loose = prices_are_loose(lp);
    } else {
        if (steps > 0)
            polish_ray(lp, steps);
        /* Refinement drops distant bounds, so even the variable that enters may have one. */
        Range open = range_cone(lp->range[lp->ray_variable]);
        double speed = lp->ray[lp->ray_variable];
        faults.blocked =
            examine_values(lp, lp->ray, AS_RAY) > 0 || range_clamp(open, speed) != speed;
    }
    return faults;
}

static bool is_flawless(const Lp *lp, Faults faults)
{
    return faults.excess <= lp->leeway && !faults.loose && !faults.blocked;
}

static void copy_solution(Lp *to, const Lp *from)
{
    size_t size = (size_t)from->variables * sizeof(double);
    memcpy(to->basis, from->basis, (size_t)from->variables);
    memcpy(to->value, from->value, size);
    memcpy(to->dual, from->dual, size);
    memcpy(to->ray, from->ray, size);
    to->ray_variable = from->ray_variable;
    to->gap = from->gap;
    to->rung = from->rung == RUNG_WARM ? RUNG_REFINED : from->rung;
}

static void keep_as_fallback(Climb *climb, LpStatus claim, Faults faults)
{
    Lp *lp = climb->lp;
    Subject subject = lp_subject(lp);
    lp->gap = faults.loose ? proof_gap(&subject, lp->value, lp_prices(lp)) : 0;
    double flaw = larger(faults.excess, lp->gap > 0 ? lp->gap / lp_cost_terms(lp) : 0);
    bool steers =
        lp->rigour != RIGOUR_PROOF && claim == LP_OPTIMAL && faults.excess <= NEARLY_FEASIBLE;
    flaw = smaller(flaw, 1 + faults.excess);
    if (faults.blocked || (flaw > TOL_FEASIBLE && !steers) ||
        (climb->fallback != LP_FAILED && flaw >= climb->fallback_flaw))
        return;
    if (climb->fallback == LP_FAILED)
        climb->kept = (Lp){.variables = lp->variables,
                           .basis = NEW(unsigned char, lp->variables),
                           .value = NEW(double, lp->variables),
                           .dual = NEW(double, lp->variables),
                           .ray = NEW(double, lp->variables)};
    copy_solution(&climb->kept, lp);
    climb->fallback = claim;
    climb->fallback_flaw = flaw;
    climb->is_only_rounded =
        claim == LP_OPTIMAL && !faults.loose && flaw <= TOL_FEASIBLE && digits_explain_misses(lp);
}

/* All the moves of one cost must stay within what a proof calls level. */
static void move_cost(Climb *climb, int j, double share)
{
    Lp *lp = climb->lp;
    if (!climb->moved)
        climb->moved = NEW(double, lp->columns);
    double moved = range_clamp((Range){-TOL_LEVEL_RAY, TOL_LEVEL_RAY}, climb->moved[j] + share);
    lp->cost[j] += (moved - climb->moved[j]) * lp_cost_size(lp, j) / lp->unit[j];
    climb->moved[j] = moved;
}

/* Among many level rays, rounding can send the method from one to the next for ever. Then every
 * column that can run away is made dearer at once. */
static void level_all_rays(Climb *climb)
{
    for (int j = 0; j < climb->lp->columns; j++) {
        Range range = climb->lp->range[j];
        if (isinf(range.lower) != isinf(range.upper))
            move_cost(climb, j, isinf(range.upper) ? TOL_LEVEL_RAY : -TOL_LEVEL_RAY);
    }
}

/* Whether the ray could also be followed backward for ever. */
static bool ray_is_line(const Lp *lp)
{
    for (int k = 0; k < lp->variables; k++)
        if (lp->ray[k] != 0 && !range_is_free(lp->range[k]))
            return false;
    return true;
}

/* A ray that pays only through rounding is none. The costs along it are moved by that much, and a
 * little more, unless that would make it pay backward. */
static bool level_ray(Climb *climb)
{
    Lp *lp = climb->lp;
    Subject subject = lp_subject(lp);
    Sum slope = proof_slope(&subject, lp->ray);
    if (slope.value < -TOL_LEVEL_RAY * slope.size)
        return false;
    double share = slope.size > 0 ? -slope.value / slope.size : 0;
    if (!ray_is_line(lp))
        share = larger(share, 0) + 2 * DBL_EPSILON;
    for (int j = 0; j < lp->columns; j++)
        if (lp->ray[j] != 0)
            move_cost(climb, j, lp->ray[j] > 0 ? share : -share);
    if (climb->levelled >= FEW_RAYS)
        level_all_rays(climb);
    return true;
}

/* A ray holds whatever the basis, so only the plan at its foot is still wanted. */
static LpStatus find_foot(Climb *climb)
{
    Lp *lp = climb->lp;
    LpStatus status = LP_OPTIMAL;
    for (int refined = 0; refined < MOST_REFINEMENTS; refined++) {
        if ((status = refine_values(lp, TO_ANY_POINT)) != LP_OPTIMAL)
            return status;
        polish_values(lp, FULL_POLISH);
        Faults faults = {examine_values(lp, lp->value, AS_POINT)};
        if (is_flawless(lp, faults))
            return LP_UNBOUNDED;
        keep_as_fallback(climb, LP_UNBOUNDED, faults);
    }
    return LP_FAILED;
}

enum { FIRST_TIME = false, ONCE_MORE = true };

static LpStatus run(Lp *lp, bool again)
{
    if (lp->rung == RUNG_EXACT)
        return lp->rigour != RIGOUR_HASTE && exact_is_affordable(lp) ? exact_solve(lp) : LP_FAILED;
    return engine_solve(lp, again ? (Tactic){.slack = tactics[lp->rung].slack} : tactics[lp->rung]);
}

/* The floating-point rungs do not pivot on rounding, but exact arithmetic does. */
static bool hangs_on_last_digits(const Climb *climb)
{
    if (climb->lp->rung != RUNG_EXACT)
        return false;
    bool has_rival = climb->fallback == LP_OPTIMAL && climb->fallback_flaw <= TOL_FEASIBLE;
    Subject subject = lp_subject(climb->lp);
    return proof_drowns_limits(&subject, climb->lp->value) ||
           (has_rival && digits_explain_difference(climb->lp, &climb->kept));
}

/* Runs the method, and refines what it claims until that is flawless or no longer improves. */
static LpStatus try_rung(Climb *climb)
{
    Lp *lp = climb->lp;
    LpStatus claim = run(lp, FIRST_TIME);
    for (int refined = 0; claim == LP_OPTIMAL || claim == LP_UNBOUNDED;) {
        Faults faults = inspect(lp, claim, 1);
        if (!is_flawless(lp, faults))
            faults = inspect(lp, claim, FULL_POLISH);
        if (claim == LP_UNBOUNDED && !faults.blocked && level_ray(climb)) {
            claim = ++climb->levelled > MOST_LEVELLED_RAYS ? LP_FAILED : run(lp, ONCE_MORE);
            continue;
        }
        if (claim == LP_OPTIMAL && hangs_on_last_digits(climb))
            return LP_FAILED;
        lp->gap = 0;
        if (is_flawless(lp, faults))
            return claim;
        keep_as_fallback(climb, claim, faults);
        if (lp->rigour == RIGOUR_HASTE && climb->fallback == LP_OPTIMAL && refined > 0)
            return LP_FAILED;
        if (lp->rung == RUNG_EXACT || faults.blocked || refined++ == MOST_REFINEMENTS)
            return LP_FAILED;
        if (lp->rung == RUNG_WARM)
            lp->rung = RUNG_REFINED;
        if (claim == LP_UNBOUNDED)
            return find_foot(climb);
        claim = faults.excess > lp->leeway ? refine_values(lp, TO_THE_OPTIMUM) : refine_prices(lp);
    }
    return claim;
}

/* Geometric scaling lets a few stray entries set the units. The largest entries alone do not. */
static LpStatus try_rescaled(Climb *climb)
{
    Lp *lp = climb->lp;
    double *usual = lp->unit;
    lp->unit = scale_units_plainly(lp->program, lp->rows);
    engine_unload(lp->engine);
    LpStatus status = try_rung(climb);
    engine_unload(lp->engine);
    free(lp->unit);
    lp->unit = usual;
    return status;
}

/* With a fallback in hand, only exact arithmetic is sure to do better. On a network with rounded
 * supplies it cannot, and would double the time. */
static Rung next_rung(const Climb *climb)
{
    Rung rung = climb->lp->rung;
    if (climb->is_only_rounded ||
        (climb->fallback != LP_FAILED && climb->lp->rigour == RIGOUR_HASTE))
        return RUNG_COUNT;
    if (climb->fallback != LP_FAILED && climb->fallback_flaw <= TOL_FEASIBLE && rung < RUNG_EXACT)
        return RUNG_EXACT;
    return rung == RUNG_WARM ? RUNG_LOOSER : rung + 1;
}

LpStatus ladder_climb(Lp *lp, Rung first)
{
    Climb climb = {.lp = lp, .fallback = LP_FAILED};
    LpStatus status = LP_FAILED;
    for (Rung rung = first; status == LP_FAILED && rung < RUNG_COUNT; rung = next_rung(&climb)) {
        lp->rung = rung;
        if (rung > RUNG_REFINED && climb.levelled > 0)
            level_all_rays(&climb);
        status = rung == RUNG_RESCALED ? try_rescaled(&climb) : try_rung(&climb);
        if (status == LP_INFEASIBLE && climb.fallback != LP_FAILED)
            status = LP_FAILED;
    }
    if (status == LP_FAILED && climb.fallback != LP_FAILED) {
        copy_solution(lp, &climb.kept);
        status = climb.fallback;
    }
    free(climb.moved);
    free(climb.kept.basis);
    free(climb.kept.value);
    free(climb.kept.dual);
    free(climb.kept.ray);
    return status;
}
