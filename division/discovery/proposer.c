#include "division/discovery/proposer_parts.h"

#include "common/base/memory.h"
#include "proto/seal/seal.h"

Proposer *proposer_over(const Part *part, Lp *lp)
{
    Proposer *proposer = NEW(Proposer, 1);
    *proposer = (Proposer){.part = part, .lp = lp, .cost_factor = 1};
    proposer->cost = NEW(double, lp->columns);
    proposer->v = NEW(double, part_resource_count(part));
    return proposer;
}

Proposer *proposer_create(const Part *part, double deadline)
{
    const Program *program = &part->model.program;
    Proposer *proposer = proposer_over(part, lp_create(program, part->private_rows, deadline));
    for (int j = 0; j < program->column_count; j++)
        proposer->cost[j] = model_sign(&part->model) * program->columns[j].cost;
    proposer->constant = model_sign(&part->model) * part->model.constant;
    return proposer;
}

void proposer_forget(Proposer *proposer)
{
    for (int m = 0; m < proposer->memory_count; m++) {
        proposal_free(&proposer->memories[m].proposal);
        sparse_free(&proposer->memories[m].x);
        sparse_free(&proposer->memories[m].origin.prices);
        sparse_free(&proposer->memories[m].origin.held);
        free(proposer->memories[m].origin.basis);
    }
    free(proposer->memories);
    proposer->memories = NULL;
    proposer->memory_count = 0;
}

void proposer_keep(Proposer *proposer, Slot slot)
{
    if (proposer->slot.state)
        proposer->slot.free_state(proposer->slot.state);
    proposer->slot = slot;
}

void *proposer_kept(const Proposer *proposer, void (*free_state)(void *state))
{
    return proposer && proposer->slot.free_state == free_state ? proposer->slot.state : NULL;
}

void proposer_stand_at(Proposer *proposer, Standpoint point, bool is_optimal)
{
    standpoint_free(&proposer->standpoint);
    proposer->standpoint = point;
    proposer->starts_from_standpoint = is_optimal;
}

static void drop_holding(Proposer *proposer)
{
    proposer_keep(proposer, (Slot){0});
    proposer_stand_at(proposer, (Standpoint){0}, false);
    holding_free(&proposer->holding);
}

void proposer_tidy(Proposer *proposer)
{
    drop_holding(proposer);
    proposer_restore_rows(proposer);
    proposer->holding = holding_create(proposer->lp, proposer->cost);
}

void proposer_free(Proposer *proposer)
{
    if (!proposer)
        return;
    proposer_forget(proposer);
    drop_holding(proposer);
    lp_free(proposer->lp);
    narrow_free(proposer->narrow);
    sparse_free(&proposer->held);
    free(proposer->cost);
    free(proposer->v);
    free(proposer);
}

void proposer_hear(Proposer *proposer, const Sparse *changed_prices, double cost_factor)
{
    proposer->solved &= changed_prices->count == 0 && cost_factor == proposer->cost_factor;
    sparse_scatter(changed_prices, proposer->v);
    proposer->cost_factor = cost_factor;
}

void proposer_hear_steps(Proposer *proposer, const Sparse *steps)
{
    proposer->solved &= steps->count == 0;
    FOR_ENTRIES (e, *steps)
        proposer->v[e->index] += e->value;
}

double proposer_cost_of(const Proposer *proposer, const Sparse *x, bool ray)
{
    Total cost = {0, 0};
    total_add(&cost, !ray, proposer->constant);
    FOR_ENTRIES (e, *x)
        if (e->index < proposer->lp->columns)
            total_add(&cost, proposer->cost[e->index], e->value);
    return total_clean(cost);
}

double proposer_cost(const Proposer *proposer, const double *x)
{
    Sparse plan = sparse_from_dense(x, proposer->lp->columns);
    double cost = proposer_cost_of(proposer, &plan, AS_POINT);
    sparse_free(&plan);
    return cost;
}

Sum proposer_value_of(const Proposer *proposer, const Proposal *proposal)
{
    return proposal_value(proposal, proposer->cost_factor, proposer->v);
}

int proposer_find_best(const Proposer *proposer)
{
    Entry best = {.index = -1, .value = INFINITY};
    for (int m = 0; m < proposer->memory_count; m++) {
        if (proposer->memories[m].proposal.ray)
            continue;
        double value = proposer_value_of(proposer, &proposer->memories[m].proposal).value;
        if (value < best.value)
            best = (Entry){.index = m, .value = value};
    }
    return best.index;
}

Sum proposer_best_point(const Proposer *proposer)
{
    int best = proposer_find_best(proposer);
    return best < 0 ? (Sum){INFINITY, 0}
                    : proposer_value_of(proposer, &proposer->memories[best].proposal);
}

double proposer_largest_loss(const Proposer *proposer, const Sparse *weights)
{
    double best = proposer_best_point(proposer).value, loss = 0;
    FOR_ENTRIES (e, *weights) {
        const Proposal *proposal = &proposer->memories[e->index].proposal;
        loss =
            larger(loss, proposer_value_of(proposer, proposal).value - (proposal->ray ? 0 : best));
    }
    return loss;
}

/* A point is measured against the best one alone. The central unit's bound rests on that one, and
 * allows for its rounding, and not for that of a larger point which is nearly as good. */
static bool is_news(const Proposer *proposer, const Proposal *proposal)
{
    Sum value = proposer_value_of(proposer, proposal);
    if (!proposal->ray)
        return value_beats(value, proposer_best_point(proposer));
    for (int m = proposer->memory_count - 1; m >= 0; m--)
        if (proposal_is_same(&proposer->memories[m].proposal, proposal))
            return false;
    return slope_pays(value);
}

/* What flows in and out again leaves a speck of use: the rounding of all that it passed through.
 * The central unit cannot see those terms, and would take the speck for the size of the row. */
static Sparse use_without_specks(const Part *part, const double *x, double rounding)
{
    Total *totals = NEW(Total, part_resource_count(part));
    program_activities(&part->model.program, part->private_rows, x, totals);
    Sparse use = {0};
    for (int i = 0; i < part_resource_count(part); i++) {
        double speck = larger(rounding * totals[i].size, TOL_BINDING * smaller(totals[i].size, 1));
        if (fabs((double)totals[i].value) > speck)
            sparse_add(&use, i, (double)totals[i].value);
    }
    free(totals);
    return use;
}

static Memory describe(const Proposer *proposer, const double *x, bool ray)
{
    Memory memory = {{ray, 0, use_without_specks(proposer->part, x, TOL_ROUNDING)},
                     sparse_from_dense(x, proposer->lp->variables)};
    memory.proposal.cost = proposer_cost_of(proposer, &memory.x, ray);
    memory.proposal.terms = part_hidden_terms(proposer->part, x);
    return memory;
}

/* A ray has no length of its own. Giving it a largest use of 1 makes repeats alike. */
static void normalise_ray(const Proposer *proposer, double *ray)
{
    Sparse use = use_without_specks(proposer->part, ray, TOL_ROUNDING);
    double length = 0;
    FOR_ENTRIES (e, use)
        length = larger(length, fabs(e->value));
    for (int k = 0; length > 0 && k < proposer->lp->variables; k++)
        ray[k] /= length;
    sparse_free(&use);
}

static void remember(Proposer *proposer, Memory memory, Proposals *answer)
{
    APPEND(proposer->memories, proposer->memory_count, memory);
    APPEND(answer->items, answer->count, proposal_copy(&memory.proposal));
}

/* A row that is within rounding of a limit is on it. */
static double snap_to_limits(Range limits, Total activity, double unit)
{
    double value = (double)activity.value, speck = TOL_CLOSED * (activity.size + unit);
    if (value <= limits.lower + speck)
        return limits.lower;
    return value >= limits.upper - speck ? limits.upper : value;
}

static void offer(Proposer *proposer, const double *x, bool ray, Proposals *answer)
{
    Memory memory = describe(proposer, x, ray);
    if (!is_news(proposer, &memory.proposal)) {
        proposal_free(&memory.proposal);
        sparse_free(&memory.x);
        return;
    }
    if (proposer->keeps_origins && !ray)
        memory.origin =
            (Origin){sparse_from_dense(proposer->v, part_resource_count(proposer->part)),
                     proposer->cost_factor, sparse_copy(&proposer->held),
                     COPY(proposer->lp->basis, proposer->lp->variables)};
    remember(proposer, memory, answer);
}

static void adopt(Proposer *proposer, const double *x, bool ray, Proposals *answer)
{
    const Lp *lp = proposer->lp;
    Subject subject = lp_subject(lp);
    bool holds = ray ? proof_ray_is_open(&subject, x) : proof_plan_is_feasible(&subject, x);
    if (!holds || proof_drowns_limits(&subject, x))
        return;
    double *values = NEW(double, lp->variables);
    Total *rows = NEW(Total, lp->rows);
    memcpy(values, x, (size_t)lp->columns * sizeof *x);
    proof_activities(&subject, x, rows);
    for (int i = 0, k = lp->columns; i < lp->rows; i++, k++)
        values[k] =
            snap_to_limits(ray ? range_cone(lp->range[k]) : lp->range[k], rows[i], lp->unit[k]);
    Memory memory = describe(proposer, values, ray);
    sparse_free(&memory.proposal.use);
    /* A point that is no corner has a little more rounding. */
    memory.proposal.use = use_without_specks(proposer->part, x, TOL_NOISE);
    if (!ray || memory.x.count > 0)
        remember(proposer, memory, answer);
    else
        proposal_free(&memory.proposal);
    free(values);
    free(rows);
}

void proposer_adopt_point(Proposer *proposer, const double *x, Proposals *answer)
{
    adopt(proposer, x, AS_POINT, answer);
}

void proposer_adopt_ray(Proposer *proposer, const double *x, Proposals *answer)
{
    adopt(proposer, x, AS_RAY, answer);
}

/* The solver widens a row that it can meet only within rounding. At a huge plan that is far more
 * than any other plan may miss it by. */
void proposer_restore_rows(Proposer *proposer)
{
    Lp *lp = proposer->lp;
    for (int i = 0; i < lp->rows; i++) {
        Range limits = lp->program->rows[i], now = lp->range[lp->columns + i];
        double allowed = TOL_FEASIBLE * larger(range_size(limits), 1);
        if (now.lower < limits.lower - allowed || now.upper > limits.upper + allowed)
            lp_set_range(lp, lp->columns + i, limits);
    }
}

/* Whether the problem has an optimum without its distant bounds, and that keeps to them. */
static bool solves_without_distant_bounds(Lp *lp)
{
    Range *ranges = NULL;
    for (int k = 0; k < lp->variables; k++) {
        Range open = range_without_distant_ends(lp->range[k]);
        if (open.lower == lp->range[k].lower && open.upper == lp->range[k].upper)
            continue;
        if (!ranges)
            ranges = COPY(lp->range, lp->variables);
        lp_set_range(lp, k, open);
    }
    if (!ranges)
        return false;
    bool solved = lp_solve(lp) == LP_OPTIMAL;
    for (int k = 0; k < lp->variables; k++) {
        Range open = range_without_distant_ends(ranges[k]);
        if (open.lower == ranges[k].lower && open.upper == ranges[k].upper)
            continue;
        solved &= lp->value[k] == range_clamp(ranges[k], lp->value[k]);
        if (lp->basis[k] != BASIC)
            lp_set_status(lp, k,
                          isfinite(open.upper) && lp->value[k] == open.upper ? AT_UPPER : AT_LOWER);
        lp_set_range(lp, k, ranges[k]);
    }
    free(ranges);
    return solved;
}

/* The simplex method starts near the standpoint, unless that is optimal as it is. It may still be
 * at slightly other prices. A second solve at the same prices asks for more than it gave. */
static bool stays_at_standpoint(Proposer *proposer)
{
    bool is_new = proposer->starts_from_standpoint;
    bool has_new_prices = proposer->is_off_corner && !proposer->solved && proposer->standpoint.x;
    proposer->starts_from_standpoint = false;
    if (is_new)
        standpoint_start_simplex(&proposer->standpoint, &proposer->holding, proposer->lp);
    proposer->is_off_corner =
        (is_new || has_new_prices) &&
        standpoint_solves(&proposer->standpoint, &proposer->holding, proposer->lp);
    proposer->solved = proposer->is_off_corner;
    return proposer->is_off_corner;
}

/* Solves at the prices. After each ray, which goes into `answer` if there is one, the variable that
 * ran away is held where it is, and the search goes on. */
LpStatus proposer_solve_past_rays(Proposer *proposer, Proposals *answer)
{
    Lp *lp = proposer->lp;
    for (int j = 0; j < lp->columns; j++)
        lp_set_cost(lp, j,
                    part_revised_cost(proposer->part, j, proposer->cost_factor * proposer->cost[j],
                                      proposer->v));
    proposer_restore_rows(proposer);
    sparse_free(&proposer->held);
    if (stays_at_standpoint(proposer))
        return LP_OPTIMAL;
    Range *ranges = NULL;
    LpStatus status = solves_without_distant_bounds(lp) ? LP_OPTIMAL : lp_solve(lp);
    for (int held = 0; status == LP_UNBOUNDED; held++, status = lp_solve(lp)) {
        if (answer) {
            normalise_ray(proposer, lp->ray);
            offer(proposer, lp->ray, AS_RAY, answer);
        }
        if ((answer && answer->count >= MOST_RAYS) || held > lp->variables)
            break;
        ranges = ranges ? ranges : COPY(lp->range, lp->variables);
        int k = lp->ray_variable;
        sparse_add(&proposer->held, k, lp->value[k]);
        lp_set_range(lp, k, (Range){lp->value[k], lp->value[k]});
    }
    sparse_sort(&proposer->held);
    proposer->solved = status == LP_OPTIMAL && !ranges;
    for (int k = 0; ranges && k < lp->variables; k++)
        lp_set_range(lp, k, ranges[k]);
    free(ranges);
    lp_rest(lp);
    return status;
}

/* The resources count as rows that hold the use where it is, with the prices as their own. */
double proposer_gap(const Proposer *proposer, const Program *program, const double *x)
{
    const Lp *lp = proposer->lp;
    int n = lp->columns, resources = part_resource_count(proposer->part);
    Range *ranges = NEW(Range, n + program->row_count);
    double *y = NEW(double, program->row_count), *cost = NEW(double, n);
    Sparse use = part_use(&(Part){.model.program = *program, .private_rows = lp->rows}, x);
    for (int k = 0; k < lp->variables; k++)
        ranges[k] = program_range(program, k);
    FOR_ENTRIES (e, use)
        ranges[lp->variables + e->index] = (Range){e->value, e->value};
    for (int j = 0; j < n; j++)
        cost[j] = proposer->cost_factor * proposer->cost[j];
    memcpy(y, lp_prices(lp), (size_t)lp->rows * sizeof *y);
    memcpy(y + lp->rows, proposer->v, (size_t)resources * sizeof *y);
    Subject subject = {program, program->row_count, ranges, cost, .unit = lp->unit};
    double gap = proof_gap_fitted(&subject, x, y, lp->rows);
    sparse_free(&use);
    free(ranges);
    free(y);
    free(cost);
    return smaller(gap, UNPROVED);
}

static bool knows_paying_ray(const Proposer *proposer)
{
    for (int m = proposer->memory_count - 1; m >= 0; m--) {
        const Proposal *proposal = &proposer->memories[m].proposal;
        if (proposal->ray && slope_pays(proposer_value_of(proposer, proposal)))
            return true;
    }
    return false;
}

/* Once it has a plan, a division whose solver fails can still go on: other prices may suit it. */
LpStatus proposer_answer(Proposer *proposer, Proposals *answer, double *doubt)
{
    LpStatus status = proposer_solve_past_rays(proposer, answer);
    if (status != LP_OPTIMAL && status != LP_UNBOUNDED) {
        *doubt = UNPROVED;
        return status == LP_TIMEOUT || isinf(proposer_best_point(proposer).value) ? status
                                                                                  : LP_OPTIMAL;
    }
    offer(proposer, proposer->lp->value, AS_POINT, answer);
    /* A variable that was held on a level ray may come to pay after all, and no ray shows that. */
    bool is_restricted = proposer->confined || (!proposer->solved && !knows_paying_ray(proposer));
    *doubt = is_restricted ? proposer_gap(proposer, proposer->lp->program, proposer->lp->value)
                           : proposer->lp->gap;
    return LP_OPTIMAL;
}

LpStatus proposer_solve(Proposer *proposer)
{
    if (proposer->solved)
        return LP_OPTIMAL;
    return proposer_solve_past_rays(proposer, NULL);
}

LpStatus proposer_solve_to_corner(Proposer *proposer)
{
    if (proposer->solved && !proposer->is_off_corner)
        return LP_OPTIMAL;
    LpStatus status = proposer_solve_past_rays(proposer, NULL);
    return proposer->is_off_corner ? proposer_solve_past_rays(proposer, NULL) : status;
}

Sparse proposer_mixed_use(const Proposer *proposer, const Sparse *weights)
{
    Total *sums = NEW(Total, part_resource_count(proposer->part));
    FOR_ENTRIES (weight, *weights)
        FOR_ENTRIES (e, proposer->memories[weight->index].proposal.use)
            total_add(&sums[e->index], weight->value, e->value);
    Sparse use = sparse_from_totals(sums, part_resource_count(proposer->part));
    free(sums);
    return use;
}

void proposer_mix(const Proposer *proposer, const Sparse *weights, double *x)
{
    Total *sums = NEW(Total, proposer->lp->variables);
    FOR_ENTRIES (weight, *weights)
        FOR_ENTRIES (e, proposer->memories[weight->index].x)
            total_add(&sums[e->index], weight->value, e->value);
    for (int j = 0; j < proposer->lp->columns; j++)
        x[j] = total_clean(sums[j]);
    free(sums);
}
