/* One run, from the central unit's side: setup, a plan, delegation and the check. */
#include "central/incumbent.h"
#include "central/planning.h"
#include "central/setup.h"
#include "central/simulation/periods.h"
#include "common/base/memory.h"

static Central *central_create(Firm *firm, const Settings *settings, Post *post, double deadline,
                               Progress progress)
{
    Central *central = NEW(Central, 1);
    int count = firm->divisions.count;
    *central = (Central){.firm = firm,
                         .program = program_copy(&firm->model.program),
                         .settings = settings,
                         .post = post,
                         .deadline = deadline,
                         .progress = progress,
                         .members = NEW(Member, count),
                         .count = count,
                         .budget = settings->budget};
    if (firm->model.maximise)
        program_negate(&central->program);
    central->result = (Result){.objective = NAN,
                               .best_objective = NAN,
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
    incumbent_forget(central);
    sparse_free(&central->summed.terms);
    party_free(central->own_party);
    free(central->members);
    program_free(&central->program);
    free(central);
}

Result central_run(Office office, const Settings *settings, Post *post, double deadline,
                   Progress progress)
{
    Central *central = central_create(office.firm, settings, post, deadline, progress);
    if (set_up(central, office.path) && periods_are_known(central, office.schedule)) {
        if (office.checks_balances)
            warn_of_lone_balances(central);
        if (progress.after_setup)
            progress.after_setup(progress.context);
        Plan plan = plan_and_delegate(central, NULL);
        if (central->result.status == STATUS_LIMIT && !central->result.stopped &&
            !settings->simulation.on)
            incumbent_deliver(central);
        periods_live_through(central, office.schedule, &plan);
        plan_free(&plan);
    }
    Result result = central->result;
    result.search.work = central->work;
    result.stopped &= result.status == STATUS_LIMIT;
    if (result.status != STATUS_OK && result.status != STATUS_INCOHERENT)
        result.objective = NAN;
    if (result.status == STATUS_INFEASIBLE || result.status == STATUS_UNBOUNDED)
        result.bounds = RANGE_FREE;
    for (int d = 0; d < central->count; d++)
        tell(central, d,
             (Message){MESSAGE_STOP, .stop = {.status = (int)result.status,
                                              .is_near = result.is_near,
                                              .keeps_plan = !isnan(result.best_objective)}});
    central_free(central);
    return result;
}
