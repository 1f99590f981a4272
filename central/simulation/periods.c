#include "central/simulation/periods.h"

#include "central/check.h"
#include "central/delegation/delegation.h"
#include "central/planning.h"
#include "central/setup.h"
#include "central/simulation/repair.h"
#include "common/base/clock.h"
#include "common/base/memory.h"

enum { DEFAULT_PERIODS = 12 };

typedef struct {
    Central *central;
    const Schedule *schedule;
    Plan *plan;      /* the standing one */
    bool instructed; /* the divisions hold instructions for it */
    Range *limits;   /* [shared rows] when it was made */
    double *own;     /* the central unit's activities in it */
    double *supply;  /* [shared rows] from which its remainders counted down */
} Timeline;

bool periods_are_known(Central *central, const Schedule *schedule)
{
    const Simulation *simulation = &central->settings->simulation;
    if (!simulation->on)
        return true;
    if (schedule_last_period(schedule) > central->last_period)
        central->last_period = schedule_last_period(schedule);
    if (central->last_period == 0 && simulation->shock > 0)
        central->last_period = DEFAULT_PERIODS;
    if (simulation->periods > 0)
        central->last_period = simulation->periods;
    return central->last_period > 0 ||
           conclude(central, STATUS_INPUT,
                    "nothing changes: give --shock 1%%, or put a " SCHEDULE_FILE
                    " in a party's folder");
}

static bool has_plans(const Result *result)
{
    return result->status == STATUS_OK || result->status == STATUS_INCOHERENT;
}

static void adopt_plan(Timeline *line)
{
    const Central *central = line->central;
    if (!(line->instructed = has_plans(&central->result)))
        return;
    free(line->own);
    line->own = COPY(central->result.own, central->program.column_count);
    Total *own = NEW(Total, central->program.row_count);
    program_activities(&central->program, 0, central->result.own, own);
    for (int i = 0; i < central->program.row_count; i++) {
        line->limits[i] = central->program.rows[i];
        line->supply[i] = sparse_at(&central->result.delegation.start, i) + total_clean(own[i]);
    }
    free(own);
}

/* The central unit starts each period from its planned activities, as far as their bounds allow. */
static void reset_own_activities(const Timeline *line)
{
    const Program *firm = &line->central->program;
    for (int j = 0; j < firm->column_count; j++)
        line->central->result.own[j] = range_clamp(firm->columns[j].range, line->own[j]);
}

/* Each remainder follows the limit from which it counted down. */
static void follow_own_changes(const Timeline *line)
{
    const Program *firm = &line->central->program;
    Result *result = &line->central->result;
    Total *own = NEW(Total, firm->row_count);
    program_activities(firm, 0, result->own, own);
    sparse_free(&result->delegation.start);
    for (int i = 0; i < firm->row_count; i++) {
        Range then = line->limits[i], now = firm->rows[i];
        double supply = line->supply[i], above = fabs(then.upper - supply),
               below = fabs(then.lower - supply);
        bool upper = above == below ? line->plan->v[i] <= 0 : above < below;
        double shift = upper ? now.upper - then.upper : now.lower - then.lower;
        double left = clean_difference(supply + (isfinite(shift) ? shift : 0), total_clean(own[i]));
        if (left != 0)
            sparse_add(&result->delegation.start, i, left);
    }
    free(own);
}

/* A price whose limit has gone proves nothing. */
static bool prices_still_bound(const Timeline *line)
{
    const Program *firm = &line->central->program;
    for (int i = 0; i < firm->row_count; i++)
        if (proof_price(firm->rows[i], line->plan->v[i]) != line->plan->v[i])
            return false;
    return true;
}

/* False if a division failed to answer. */
static bool mend(const Timeline *line, Period *period)
{
    Central *central = line->central;
    repair_own_activities(central);
    if (central->settings->simulation.repair != REPAIR_LAP)
        return true;
    check_reports(central, line->plan);
    return repair_by_lap(central, line->plan, &period->repairs);
}

/* Returns whether the period is a miss. */
static bool act(Timeline *line, bool changed, Period *period)
{
    Central *central = line->central;
    Result *result = &central->result;
    Endings endings;
    reset_own_activities(line);
    if (changed)
        follow_own_changes(line);
    if (!delegate_as_before(central, changed, &endings))
        return false;
    if (endings.count[ENDING_NO_PLAN] > 0) {
        period->status = STATUS_INFEASIBLE;
        return true;
    }
    result->bounds = RANGE_FREE;
    bool passed = check_reports(central, line->plan);
    if (!passed) {
        if (!mend(line, period))
            return false;
        passed = check_reports(central, line->plan);
    }
    period->proved = passed && prices_still_bound(line);
    period->objective = result->objective;
    bool holds = result->broken.count == 0 && result->residuals.private_rows <= TOL_CHECK;
    period->status = holds ? STATUS_OK : STATUS_INCOHERENT;
    double tolerance = central->settings->simulation.tolerance;
    double total =
        result->objective + model_sign(&central->firm->model) * central->firm->model.constant;
    bool near =
        prices_still_bound(line) && result->gap <= tolerance / (1 + tolerance) * fabs(total);
    return !period->proved && !(holds && near);
}

/* Old proposals may no longer be plans, so only the prices are kept. */
static void replan(Timeline *line, Period *period)
{
    Central *central = line->central;
    Result *result = &central->result;
    if (!call_for_new_plan(central))
        return;
    result->bounds = RANGE_FREE;
    result->search.round_count = 0;
    result->fallbacks = 0;
    buffer_free(&result->recovery);
    if (program_crossed(&central->program) >= 0) {
        central_conclude(central, STATUS_INFEASIBLE, "the central unit's limits cross");
    } else {
        Plan plan = plan_and_delegate(central, line->plan->v);
        if (has_plans(result)) {
            plan_free(line->plan);
            *line->plan = plan;
        } else {
            plan_free(&plan);
        }
    }
    adopt_plan(line);
    *period =
        (Period){.status = result->status,
                 .proved = result->status == STATUS_OK,
                 .objective = has_plans(result) ? result->objective : NAN,
                 .replanned = true,
                 .rounds = result->search.round_count,
                 .repairs = period->repairs,
                 .fallbacks = result->fallbacks,
                 .recovery = string_copy(buffer_text(&result->recovery)),
                 .message = has_plans(result) ? NULL : string_copy(buffer_text(&result->message))};
}

static bool change_own_data(const Timeline *line, int number)
{
    const Model *firm = &line->central->firm->model;
    Program next = schedule_program(line->schedule, &firm->program, 0, CENTRAL, number);
    if (firm->maximise)
        program_negate(&next);
    bool changed = program_update(&line->central->program, &next);
    program_free(&next);
    return changed;
}

/* False if the simulation cannot go on. */
static bool live(Timeline *line, int number, Period *period)
{
    Central *central = line->central;
    Result *result = &central->result;
    Replan rule = central->settings->simulation.replan;
    bool changed = change_own_data(line, number), idle = rule == REPLAN_ALWAYS || !line->instructed;
    *period = (Period){.objective = NAN};
    for (int d = 0; idle && d < central->count; d++)
        tell(central, d, (Message){MESSAGE_PERIOD, .period.idle = true});
    if ((idle || act(line, changed, period)) && rule != REPLAN_NEVER)
        replan(line, period);
    if (central->interrupted || result->status == STATUS_LIMIT) {
        period_free(period);
        return false;
    }
    period->prices = sparse_from_dense(line->plan->v, central->program.row_count);
    if (!isnan(period->objective)) {
        period->broken = sparse_copy(&result->broken);
        period->own = COPY(result->own, central->program.column_count);
    }
    return true;
}

void periods_live_through(Central *central, const Schedule *schedule, Plan *plan)
{
    const Settings *settings = central->settings;
    if (!settings->simulation.on || !has_plans(&central->result))
        return;
    int m = central->program.row_count;
    Result first = result_copy(&central->result, &central->program);
    Timeline line = {.central = central,
                     .schedule = schedule,
                     .plan = plan,
                     .instructed = true,
                     .limits = NEW(Range, m),
                     .supply = NEW(double, m)};
    adopt_plan(&line);
    central->budget = (Budget){0}; /* it is for the first plan */
    for (Period period; first.period_count < central->last_period;) {
        if (!(retract(central) || conclude_out_of_time(central)) ||
            !live(&line, first.period_count + 1, &period)) {
            first.status = central->interrupted ? central->result.status : STATUS_LIMIT;
            buffer_free(&first.message);
            buffer_printf(&first.message, "in period %d, %s", first.period_count + 1,
                          clock_now() >= central->deadline ? "the time limit passed"
                                                           : buffer_text(&central->result.message));
            break;
        }
        APPEND(first.periods, first.period_count, period);
    }
    result_free(&central->result);
    central->result = first;
    free(line.limits);
    free(line.own);
    free(line.supply);
}
