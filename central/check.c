/* At prices v the firm's dual bound is that of common/model/proof.h for the central unit's own rows
 * and activities, plus each division's least revised cost:
 *
 *     L(v)  =  min v d_0  +  min (c_0 - v C_0) x_0  +  sum_j  min (c_j - v C_j) x_j.
 *
 * The total less L(v) falls apart into one gap for each party, which only that party can compute.
 */
#include "central/check.h"

#include "common/base/memory.h"
#include "common/base/number.h"

Subject check_subject(const Program *firm, double cost_factor, const Total *given,
                      const double *unit)
{
    int n = firm->column_count;
    double *cost = NEW(double, n), *units = NEW(double, n + firm->row_count);
    for (int i = 0; unit && i < firm->row_count; i++)
        units[n + i] = unit[i];
    for (int j = 0; j < n; j++) {
        cost[j] = cost_factor * firm->columns[j].cost;
        units[j] = 1;
    }
    return (Subject){firm, firm->row_count, .cost = cost, .given = given, .unit = units};
}

void check_release(Subject *subject)
{
    free((void *)subject->cost);
    free((void *)subject->unit);
}

/* A gap is relative to the total, net of all that cancels. Near zero it is relative to 1, or to the
 * natural size of a cost if that is less. */
static double relative_gap(const Central *central, const Plan *plan, double gap, Sum total)
{
    const Model *firm = &central->firm->model;
    double net = smaller(fabs(total.value), fabs(total.value + model_sign(firm) * firm->constant));
    double floor = plan->cost_size > 0 ? smaller(plan->cost_size, 1) : 1;
    return gap / (larger(net, floor) + TOL_ROUNDING / TOL_CHECK * total.size);
}

static bool is_lost_in_rounding(const Central *central, Sum total)
{
    const Model *firm = &central->firm->model;
    double size = larger(fabs(total.value), fabs(total.value + model_sign(firm) * firm->constant));
    return DBL_EPSILON * total.size > TOL_TOTAL * larger(size, 1);
}

/* A plan's gap is a difference of priced uses, and so has their rounding. That excuses only so
 * much: huge prices must not prove everything. */
bool check_plan(const Central *central, const Plan *plan)
{
    double beyond_rounding =
        larger(plan->gap - TOL_ROUNDING * plan->bound_size, plan->gap / MOST_EXCUSED);
    return plan->residual <= TOL_CHECK && !is_lost_in_rounding(central, plan->cost) &&
           relative_gap(central, plan, beyond_rounding, plan->cost) <= TOL_CHECK;
}

/* The caller frees the result. */
static Total *reported_use(const Central *central)
{
    Total *use = NEW(Total, central->program.row_count);
    for (int d = 0; d < central->count; d++) {
        const DivisionResult *division = &central->result.divisions[d];
        FOR_ENTRIES (e, division->use)
            total_add(&use[e->index], 1, e->value);
        FOR_ENTRIES (e, central->members[d].report.report.terms)
            use[central->members[d].rows[e->index]].size += fabs(e->value);
    }
    FOR_ENTRIES (e, central->result.summed.use)
        total_add(&use[e->index], 1, e->value);
    FOR_ENTRIES (e, central->summed.terms)
        use[e->index].size = larger(use[e->index].size, e->value);
    return use;
}

static void check_shared_rows(Central *central, const Subject *subject, const Plan *plan)
{
    Result *result = &central->result;
    const Program *firm = &central->program;
    Total *use = NEW(Total, firm->row_count);
    proof_activities(subject, result->own, use);
    sparse_free(&result->broken);
    for (int i = 0; i < firm->row_count; i++) {
        double residual = proof_residual(firm->rows[i], use[i], plan->unit[i]);
        result->residuals.shared = larger(result->residuals.shared, residual);
        if (residual > TOL_CHECK)
            sparse_add(&result->broken, i, proof_miss(firm->rows[i], use[i]));
    }
    free(use);
}

Range check_bounds(Sum cost, double gap)
{
    double rounding = TOL_ROUNDING * cost.size;
    if (rounding <= TOL_CLOSED * fabs(cost.value)) /* far below the digits that are shown */
        rounding = 0;
    return (Range){cost.value - gap - rounding, cost.value + rounding};
}

bool check_reports(Central *central, const Plan *plan)
{
    Result *result = &central->result;
    Total *use = reported_use(central), total = {0, 0};
    Subject subject = check_subject(&central->program, 1, use, plan->unit);
    result->residuals = (Residuals){0};
    check_shared_rows(central, &subject, plan);
    double gap = proof_gap(&subject, result->own, plan->v);
    subject.rows = 0;
    double own = larger(proof_plan(&subject, result->own), central->summed.residual);
    double hidden = central->summed.cost_terms;
    gap += central->summed.gap;
    total_add(&total, 1, result->summed.cost);
    for (int j = 0; j < central->program.column_count; j++)
        total_add(&total, central->program.columns[j].cost, result->own[j]);
    for (int d = 0; d < central->count; d++) {
        total_add(&total, 1, result->divisions[d].cost);
        hidden += central->members[d].report.report.cost_terms;
        gap += central->members[d].report.report.gap;
        own = larger(own, central->members[d].report.report.residual);
    }
    check_release(&subject);
    free(use);
    result->objective = total_clean(total);
    result->gap = gap;
    result->residuals.private_rows = own;
    result->residuals.gap = relative_gap(central, plan, gap, total_sum(total));
    if (is_lost_in_rounding(central, (Sum){result->objective, total.size + hidden}))
        result->residuals.gap = larger(result->residuals.gap, 1);
    bool passed =
        result->broken.count == 0 && own <= TOL_CHECK && result->residuals.gap <= TOL_CHECK;
    if (passed)
        result->bounds = check_bounds((Sum){result->objective, total.size + hidden}, gap);
    return passed;
}

/* A balance that falls below zero has more supply than use. */
static const char *name_miss(Range limits, double miss)
{
    if (miss > 0)
        return "over by";
    return limits.lower == 0 ? "a surplus of" : "under by";
}

static void list_broken_rows(const Central *central, Buffer *list)
{
    const Sparse *broken = &central->result.broken;
    for (int k = 0; k < broken->count; k++) {
        Entry row = broken->entries[k];
        char *item = string_format("%s (%s %s)", names_get(&central->firm->model.rows, row.index),
                                   name_miss(central->program.rows[row.index], row.value),
                                   number_short(fabs(row.value), 6).text);
        buffer_list_item(list, item, k, broken->count, 6);
        free(item);
    }
}

static void conclude_incoherent(Central *central, const Plan *plan)
{
    Result *result = &central->result;
    Buffer list = {0};
    list_broken_rows(central, &list);
    result->bounds = check_bounds(plan->cost, plan->gap);
    if (result->broken.count == 0)
        central_conclude(central, STATUS_INCOHERENT,
                         "the divisions' own choices miss the optimum by %s",
                         number_short(fabs(result->objective - plan->cost.value), 6).text);
    else
        central_conclude(central, STATUS_INCOHERENT,
                         "the divisions' own choices break the shared row%s %s",
                         plural(result->broken.count), buffer_text(&list));
    buffer_free(&list);
}

/* A loose bound does not show that the plans miss the optimum. A higher cost does. */
static bool misses(const Central *central, const Plan *plan)
{
    const Result *result = &central->result;
    return result->broken.count > 0 ||
           relative_gap(central, plan, result->objective - plan->cost.value, plan->cost) >
               TOL_CHECK / 10;
}

static bool is_within_gap(const Central *central)
{
    const Result *result = &central->result;
    double allowed = central->settings->gap * fabs(central_total(central, result->objective));
    return central->settings->gap > 0 && result->broken.count == 0 &&
           result->residuals.private_rows <= TOL_CHECK && result->residuals.gap < 1 &&
           result->gap <= allowed;
}

static void conclude_near(Central *central)
{
    Result *result = &central->result;
    result->is_near = true;
    result->bounds = check_bounds((Sum){result->objective, fabs(result->objective)}, result->gap);
    buffer_printf(
        &result->message, "the shared rows hold, and the total is within %s of a proved bound",
        number_short(result->gap / fabs(central_total(central, result->objective)), 2).text);
}

void check_conclude(Central *central, const Plan *plan, bool passed)
{
    Residuals residuals = central->result.residuals;
    if (settings_may_miss(central->settings) && check_plan(central, plan) && misses(central, plan))
        conclude_incoherent(central, plan);
    else if (!passed && is_within_gap(central))
        conclude_near(central);
    else if (passed)
        buffer_puts(&central->result.message,
                    "the shared rows hold, and the total meets the dual bound");
    else
        central_conclude(central, STATUS_INTERNAL,
                         "the plans could not be proved optimal: their residuals are %s (shared "
                         "rows), %s (private rows) and %s (gap), where %g is allowed",
                         number_short(residuals.shared, 2).text,
                         number_short(residuals.private_rows, 2).text,
                         number_short(residuals.gap, 2).text, TOL_CHECK);
}
