#include "common/memory.h"
#include "common/solver/guard.h"
#include "report/periods.h"
#include "runtime/experiment.h"
#include "runtime/library/handles.h"
#include "runtime/placement.h"

#include <locale.h>

typedef struct {
    const hierplan_firm *firm;
    const hierplan_settings *settings;
    const MPI_Comm *communicator; /* or NULL */
    bool simulates;
    locale_t callers_locale;
    bool guarded;
    hierplan_result *result;
    Options options;
    Error error;
    Status status;
} Call;

static void hear(void *context, const Error *error, bool speaks)
{
    hierplan_result *result = ((Call *)context)->result;
    buffer_puts(&result->warnings, error->warnings);
    if (speaks)
        buffer_puts(&result->message, error->text);
}

static bool after_round(void *context, const Run *run, const Result *result)
{
    const Call *call = context;
    Range bounds = run_bounds(run, result->bounds);
    locale_t plain = uselocale(call->callers_locale);
    int stop = call->settings->progress(call->settings->context, result->round_count, bounds.lower,
                                        bounds.upper);
    uselocale(plain);
    return stop == 0;
}

/* A rank with a bad argument must still meet the others, so that they all fail alike. */
static void take_arguments(Call *call, Job *job)
{
    const hierplan_firm *firm = call->firm;
    const Error *faults[] = {firm ? &firm->error : NULL,
                             call->settings ? &call->settings->error : NULL};
    for (int i = 0; i < LENGTH(faults); i++)
        if (faults[i] && faults[i]->status != STATUS_OK)
            error_set(job->error, faults[i]->status, "%s", faults[i]->text);
    if (!firm)
        error_set(job->error, STATUS_INPUT, "the firm is NULL");
    if (!firm || job->error->status != STATUS_OK || !options_check(job->options, job->error))
        return;
    if (!call->simulates && job->options->methods != 0 && job->options->method == UNSET) {
        error_set(job->error, STATUS_INPUT, "a solve takes one method");
        return;
    }
    call->options.subject = firm->path;
    if (!firm->path)
        firm_as_input(firm, &job->input);
    else if (job->transport.rank == 0)
        input_load(job->options, &job->input, job->error);
    const Model *central = &job->input.firm.model;
    if (job->transport.rank != 0 && central->rows.count + central->columns.count > 0)
        error_set(job->error, STATUS_INPUT, "only rank 0 may build the central unit");
}

static void solve(Call *call, Job *job)
{
    Run run = host_run(job, (Request){options_settings(job->options)});
    int status = (int)run.result.status;
    if (job->failure == STATUS_OK) {
        transport_broadcast(&job->transport, &status, 1, job_patience(job));
        result_take_run(call->result, &run, job->transport.rank == 0);
    }
    call->status = (Status)status;
    run_free(&run);
}

static void simulate(Call *call, Job *job)
{
    Experiment experiment;
    experiment_run(job, (Request){.keep_periods = true}, &experiment);
    int status = (int)experiment_status(&experiment);
    if (job->failure == STATUS_OK && experiment.count > 0) {
        transport_broadcast(&job->transport, &status, 1, job_patience(job));
        result_take_run(call->result, experiment.runs, job->transport.rank == 0);
        if (job->transport.rank == 0) {
            json_t *json = simulation_json(experiment.runs, experiment.count);
            buffer_free(&call->result->json);
            json_print(json, 4, &call->result->json);
            json_decref(json);
        }
    }
    call->status = (Status)status;
    experiment_free(&experiment);
}

/* Ranks that disagree on these would wait for different things. */
static void check_settings_agree(const Call *call, Job *job)
{
    const Options *o = job->options;
    double mine[] = {o->methods, o->central, o->discovery,  o->remainders, o->periods, o->seed,
                     o->shock,   o->replan,  o->max_rounds, o->repair,     o->shock_on};
    double first[LENGTH(mine)];
    memcpy(first, mine, sizeof mine);
    bool heard = call->simulates &&
                 transport_broadcast_bytes(&job->transport, first, sizeof first, job_patience(job));
    for (int i = 0; heard && i < LENGTH(mine); i++)
        if (first[i] != mine[i])
            error_set(job->error, STATUS_INPUT, "rank %d has other settings than rank 0",
                      job->transport.rank);
}

static void perform(void *context)
{
    Call *call = context;
    bool watched = call->settings && call->settings->progress;
    Job job = {&call->options, transport_open(false), .error = &call->error,
               .watcher = {hear, NULL, watched ? after_round : NULL, call}};
    if (!(call->guarded = guard_enter(watched)))
        error_set(job.error, STATUS_INTERNAL, "a thread could not be started");
    if (call->communicator)
        transport_adopt(call->communicator, &job.transport, job.error);
    job_restart_clock(&job);
    check_settings_agree(call, &job);
    take_arguments(call, &job);
    if (job_prepare(&job))
        (call->simulates ? simulate : solve)(call, &job);
    if (!job_agree(&job))
        call->status = job.failure;
    if (call->result->message.size == 0)
        buffer_puts(&call->result->message, job.failure != STATUS_OK ? "another rank has the reason"
                                                                     : status_name(call->status));
    job_close(&job);
}

static hierplan_status enter(Call *call, hierplan_result **result)
{
    call->options = call->settings ? call->settings->options : options_create(COMMAND_LIBRARY);
    call->callers_locale = uselocale((locale_t)0);
    if ((call->result = calloc(1, sizeof *call->result))) {
        call->result->objective = NAN;
        shielded(perform, call, &call->error);
    }
    if (call->guarded)
        guard_leave();
    bool exhausted = !call->result || call->error.status == STATUS_INTERNAL;
    if (exhausted || !result)
        hierplan_result_free(call->result);
    if (result)
        *result = exhausted ? NULL : call->result;
    return exhausted ? HIERPLAN_FAILED : (hierplan_status)call->status;
}

hierplan_status hierplan_solve(const hierplan_firm *firm, const hierplan_settings *settings,
                               hierplan_result **result)
{
    return enter(&(Call){firm, settings}, result);
}

hierplan_status hierplan_solve_on(MPI_Comm communicator, const hierplan_firm *firm,
                                  const hierplan_settings *settings, hierplan_result **result)
{
    return enter(&(Call){firm, settings, &communicator}, result);
}

hierplan_status hierplan_simulate(const hierplan_firm *firm, const hierplan_settings *settings,
                                  hierplan_result **result)
{
    return enter(&(Call){firm, settings, NULL, true}, result);
}

hierplan_status hierplan_simulate_on(MPI_Comm communicator, const hierplan_firm *firm,
                                     const hierplan_settings *settings, hierplan_result **result)
{
    return enter(&(Call){firm, settings, &communicator, true}, result);
}
