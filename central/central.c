/* One run, from the central unit's side: setup, a plan, delegation and the check. */
#include "central/check.h"
#include "central/delegation/delegation.h"
#include "common/memory.h"
#include "common/number.h"
#include "common/structure/firm.h"
#include "proto/disclosure.h"

static Central *central_create(Firm *firm, const Settings *settings, Post *post, double deadline,
                               Progress progress)
{
    Central *central = NEW(Central, 1);
    int count = firm->divisions.count;
    *central = (Central){firm,
                         program_copy(&firm->model.program),
                         settings,
                         post,
                         deadline,
                         progress,
                         NEW(Member, count),
                         count};
    if (firm->model.maximise)
        program_negate(&central->program);
    central->result = (Result){.objective = NAN,
                               .bounds = RANGE_FREE,
                               .divisions = NEW(DivisionResult, count),
                               .division_count = count};
    return central;
}

static void central_free(Central *central)
{
    for (int d = 0; d < central->count; d++) {
        Member *member = &central->members[d];
        free(member->rows);
        for (int stage = 0; stage < STAGE_COUNT; stage++)
            free(member->heard[stage]);
        message_free(&member->report);
        model_free(&member->part.model);
    }
    free(central->members);
    program_free(&central->program);
    free(central);
}

static void invite(Central *central)
{
    for (int d = 0; d < central->count; d++)
        tell(central, d,
             (Message){MESSAGE_INVITE,
                       .invite = {PROTOCOL_VERSION, string_copy(member_name(central, d)),
                                  string_copy(names_get(&central->firm->files, d)),
                                  central->firm->model.maximise,
                                  central->settings->central == CENTRAL_INFORMED}});
}

/* From here on, numbers stand for the names. `toucher` is scratch by shared row. */
static bool enrol(Central *central, int d, const Names *resources, int *toucher)
{
    Member *member = &central->members[d];
    member->rows = NEW(int, resources->count);
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        member->heard[stage] = NEW(double, resources->count);
    Labels *touches = &central->result.divisions[d].touches;
    for (int i = 0; i < resources->count; i++) {
        const char *name = names_get(resources, i);
        int row = names_find_any_case(&central->firm->model.rows, word_of(name));
        if (row < 0 || toucher[row] == d + 1) {
            tell(central, d, (Message){MESSAGE_REFUSE, .refuse = {i}});
            return conclude(central, STATUS_INPUT,
                            "division %s names the resource %s, which " FIRM_FILE
                            " does not list or which it has named before",
                            member_name(central, d), name);
        }
        toucher[row] = d + 1;
        member->rows[member->row_count++] = row;
        labels_add(touches, row, ROLE_PRICED);
    }
    labels_sort(touches);
    return true;
}

static bool hear_model(Central *central, int d)
{
    Message model = {0};
    Member *member = &central->members[d];
    bool ok = hear(central, d, ONLY(MESSAGE_MODEL), &model) &&
              (disclosure_unpack(&model.model, member->row_count, &member->part) ||
               conclude(central, STATUS_INTERNAL, "division %s sent an unsound model",
                        member_name(central, d)));
    message_free(&model);
    return ok;
}

static bool set_up(Central *central)
{
    int *toucher = NEW(int, central->program.row_count);
    bool ok = true;
    for (int d = 0; ok && d < central->count; d++) {
        Message join = {0};
        ok = hear(central, d, ONLY(MESSAGE_JOIN), &join) &&
             enrol(central, d, &join.join.resources, toucher) &&
             (central->settings->central == CENTRAL_BLIND || hear_model(central, d));
        message_free(&join);
    }
    free(toucher);
    char *crossed = model_describe_crossed(&central->firm->model);
    if (crossed)
        ok = conclude(central, STATUS_INFEASIBLE, "in the central unit, %s", crossed);
    free(crossed);
    return ok;
}

static void delegate(Central *central, const Planner *planner, void *self, Plan *plan)
{
    Result *result = &central->result;
    if (result->round_count > 0) /* its answers have been put to use by now */
        result->rounds[result->round_count - 1].bounds = result->bounds;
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

/* A failure says what is known all the same. */
static void add_bounds_to_message(Central *central)
{
    const Model *firm = &central->firm->model;
    Range bounds = central->result.bounds;
    double ends[] = {model_sign(firm) * bounds.lower + firm->constant,
                     model_sign(firm) * bounds.upper + firm->constant};
    if (!range_is_free(bounds))
        buffer_printf(&central->result.message, "; the best bounds on the optimum are %s and %s",
                      number_short(ends[firm->maximise], 10).text,
                      number_short(ends[!firm->maximise], 10).text);
}

/* The top of the recovery ladder: if nothing is proved, the planner may refine and start again. */
static void plan_and_delegate(Central *central)
{
    const Planner *planner =
        central->settings->central == CENTRAL_BLIND ? &blind_planner : &informed_planner;
    void *self = planner->create(central);
    for (bool again = true; again;) {
        Plan plan = plan_create(central);
        if (planner->solve(self, &plan))
            delegate(central, planner, self, &plan);
        again = central->result.status == STATUS_INTERNAL && !central->interrupted &&
                planner->refine(self, &plan) && retract(central);
        plan_free(&plan);
    }
    if (central->result.status == STATUS_INTERNAL)
        add_bounds_to_message(central);
    planner->destroy(self);
}

Result central_run(Firm *firm, const Settings *settings, Post *post, double deadline,
                   Progress progress)
{
    Central *central = central_create(firm, settings, post, deadline, progress);
    invite(central);
    if (set_up(central)) {
        if (progress.after_setup)
            progress.after_setup(progress.context);
        plan_and_delegate(central);
    }
    Result result = central->result;
    if (result.status != STATUS_OK && result.status != STATUS_INCOHERENT)
        result.objective = NAN;
    if (result.status == STATUS_INFEASIBLE || result.status == STATUS_UNBOUNDED)
        result.bounds = RANGE_FREE;
    for (int d = 0; d < central->count; d++)
        tell(central, d, (Message){MESSAGE_STOP, .stop = {(int)result.status}});
    central_free(central);
    return result;
}
