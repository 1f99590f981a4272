#include "central/planning.h"

#include "central/check.h"
#include "central/delegation/delegation.h"
#include "central/incumbent.h"
#include "central/setup.h"
#include "common/base/number.h"
#include <string.h>

static void delegate(Central *central, const Planner *planner, void *self, Plan *plan)
{
    Result *result = &central->result;
    if (result->search.round_count > 0) /* its answers have been put to use by now */
        result->search.rounds[result->search.round_count - 1].bounds = result->bounds;
    Method method = central->settings->method;
    Endings endings;
    bool passed = false;
    if (method == METHOD_HIERARCHICAL) {
        if (delegate_hierarchically(central, planner, self, plan, &passed))
            check_conclude(central, plan, passed);
    } else if (delegate_at_once(central, plan, method, &endings)) {
        check_conclude(central, plan, check_reports(central, plan));
    }
}

/* A failure says what is known all the same. Bounds that cross, or that no plan has come near, are
 * the work of rounding. */
static void add_bounds_to_message(Central *central)
{
    const Model *firm = &central->firm->model;
    Range bounds = central->result.bounds;
    double ends[] = {model_sign(firm) * bounds.lower + firm->constant,
                     model_sign(firm) * bounds.upper + firm->constant};
    if (!isfinite(bounds.upper) || bounds.lower > bounds.upper)
        central->result.bounds = RANGE_FREE;
    else
        buffer_printf(&central->result.message, "; the best bounds on the optimum are %s and %s",
                      number_short(ends[firm->maximise], 10).text,
                      number_short(ends[!firm->maximise], 10).text);
}

/* The top of the recovery ladder: if nothing is proved, the planner may refine and start again. */
static Plan plan_until_proved(Central *central, const double *start)
{
    const Planner *planner =
        central->settings->central == CENTRAL_BLIND ? &blind_planner : &informed_planner;
    void *self = planner->create(central);
    Plan plan = plan_create(central);
    for (int i = 0; start && i < central->program.row_count; i++)
        plan.v[i] = proof_price(central->program.rows[i], start[i]);
    for (;;) {
        if (planner->solve(self, &plan))
            delegate(central, planner, self, &plan);
        if (central->result.status != STATUS_INTERNAL || central->interrupted ||
            !planner->refine(self, &plan) || !retract(central))
            break;
        plan_free(&plan);
        plan = plan_create(central);
    }
    if (central->result.status == STATUS_INTERNAL && central->overflowed && retract(central))
        central_conclude(central, STATUS_INPUT,
                         "a division's cost or use is beyond 3e23, which a sealed sum cannot hold; "
                         "larger units would help");
    if (central->result.status == STATUS_INTERNAL)
        add_bounds_to_message(central);
    planner->destroy(self);
    return plan;
}

bool call_for_new_plan(Central *central)
{
    for (int d = 0; d < central->count; d++) {
        Member *member = &central->members[d];
        memset(member->heard[STAGE_TIES], 0, (size_t)member->row_count * sizeof(double));
        tell(central, d, (Message){MESSAGE_REPLAN});
    }
    for (int d = 0; d < central->count; d++)
        if (central->settings->central == CENTRAL_INFORMED && !hear_model(central, d))
            return false;
    return true;
}

/* Only the divisions' reports are measured with their specks. A verdict or a bound that rests on
 * anything else holds for another firm. */
Plan plan_and_delegate(Central *central, const double *start)
{
    Plan plan = plan_until_proved(central, start);
    Result *result = &central->result;
    Status status = result->status;
    if (!central->lacks_specks || status == STATUS_OK || status == STATUS_INCOHERENT)
        return plan;
    result->bounds = RANGE_FREE;
    if (status == STATUS_LIMIT || status == STATUS_INPUT || central->interrupted)
        return plan;
    if (!retract(central)) {
        result->status = STATUS_OK;
        buffer_free(&result->message);
        conclude_out_of_time(central);
        return plan;
    }
    note_fallback(central,
                  "no optimum was proved without the matrix's tiny entries, so they were put back");
    central->lacks_specks = false;
    incumbent_forget(central);
    if (!call_for_new_plan(central))
        return plan;
    plan_free(&plan);
    return plan_until_proved(central, start);
}
