#include "common/base/inventory.h"
#include "common/base/memory.h"
#include "common/input/firm/firm.h"
#include "common/simplex/guard.h"
#include "proto/transport_mpi.h"
#include "report/audit/audit.h"
#include "report/study/comparison.h"
#include "report/study/periods.h"
#include "runtime/library/handles.h"
#include "runtime/meeting.h"
#include "runtime/output/outputs.h"
#include "runtime/output/safety.h"
#include "runtime/placement.h"
#include "runtime/study/experiment.h"
#include "runtime/study/variants.h"

#include <limits.h>
#include <locale.h>

typedef enum { TASK_SOLVE, TASK_SIMULATE, TASK_COMPARE, TASK_SAVE, TASK_HOST, TASK_JOIN } Task;

typedef struct {
    const hierplan_firm *firm;
    const hierplan_settings *settings;
    const MPI_Comm *communicator; /* or NULL */
    Task task;
    const char *folder; /* to save in */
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
    if (call->settings->is_stopped || !call->settings->progress)
        return !call->settings->is_stopped;
    Range bounds = run_bounds(run, result->bounds);
    locale_t plain = uselocale(call->callers_locale);
    int stop = call->settings->progress(call->settings->context, result->search.round_count,
                                        bounds.lower, bounds.upper);
    uselocale(plain);
    return stop == 0;
}

static int tell_listener(const Call *call, const char *line, const char *code)
{
    const hierplan_settings *settings = call->settings;
    if (!settings || !settings->listener || settings->is_stopped)
        return 0;
    locale_t plain = uselocale(call->callers_locale);
    int answer = settings->listener(settings->listener_context, line, code);
    uselocale(plain);
    return answer;
}

static void say(void *context, const char *line)
{
    tell_listener(context, line, NULL);
}

static bool wants_stop(void *context)
{
    const Call *call = context;
    return call->settings && call->settings->is_stopped;
}

static bool confirm(void *context, const char *code)
{
    return tell_listener(context, NULL, code) == 0 && !wants_stop(context);
}

static bool is_meeting(const Call *call)
{
    return call->task == TASK_HOST || call->task == TASK_JOIN;
}

static bool options_suit_task(const Call *call, Error *error)
{
    static const Command commands[] = {COMMAND_RUN,   COMMAND_SIMULATE, COMMAND_COMPARE,
                                       COMMAND_SPLIT, COMMAND_HOST,     COMMAND_JOIN};
    const Options *options = &call->options;
    options_warn_of_idle(options, commands[call->task], error);
    if ((call->task == TASK_SOLVE || call->task == TASK_HOST) && options->study.methods != 0 &&
        options->method == UNSET)
        return fail(error, STATUS_INPUT, "a solve takes one method");
    return call->task == TASK_COMPARE ||
           (options->rule_count <= 1 && options->study.discoveries == 0) ||
           fail(error, STATUS_INPUT, "only a comparison takes several discoveries");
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
    if (!options_suit_task(call, job->error))
        return;
    call->options.subject = firm->is_whole ? "the model" : firm->path;
    if (call->task == TASK_JOIN) {
        call->options.subject = firm->path ? firm->path : "the model";
        firm_as_division(firm, &job->input, job->error);
    } else if (!call->options.subject) {
        firm_as_input(firm, &job->input);
    } else if (job->transport.rank == 0 && firm->is_whole) {
        input_take_model(job->options, &firm->whole, &firm->blocks, &job->input, job->error);
    } else if (job->transport.rank == 0) {
        input_load(job->options, &job->input, job->error);
    }
    const Model *central = &job->input.firm.model;
    if (job->transport.rank != 0 && central->rows.count + central->columns.count > 0)
        error_set(job->error, STATUS_INPUT, "only rank 0 may build the central unit");
}

static Request request_for(const Job *job, Settings settings)
{
    bool trace = job->options->output.trace;
    return (Request){.settings = settings,
                     .trace = trace,
                     .show_plans = trace || job->options->output.out,
                     .show_traces = trace,
                     .keep_margins = true};
}

/* With "out", a single run is the folder, and each of several gets a folder within it. */
static bool name_folders(Job *job, const Settings *settings, int count, bool single)
{
    const char *out = job->options->output.out;
    if (out && single)
        names_add(&job->folders, word_of(out));
    else if (out)
        job->folders = outputs_name_folders(out, settings, count);
    if (out && job->transport.rank == 0)
        safety_check(job->options, &job->folders, &job->input.sources, job->error);
    return job_agree(job);
}

static void write_folders(Job *job, const Run *runs, int count, json_t *json)
{
    const char *out = job->options->output.out;
    bool single = strcmp(names_get(&job->folders, 0), out) == 0;
    Outputs outputs = {0};
    if (single)
        outputs_add_run(job, runs, out, &outputs);
    else
        outputs_add_runs(job, runs, count, &outputs);
    if (json && !single)
        outputs_add_result(out, json, &outputs);
    outputs_publish(job, &outputs);
}

static void take_traces(Call *call, const Run *runs, int count, json_t *json)
{
    Exhibit *exhibits = outputs_exhibits(runs, count, &call->error);
    json_t *audit = audit_json(&exhibits->archive, (AuditScope){-1, 0, INT_MAX});
    json_print(audit, 4, &call->result->audit);
    json_decref(audit);
    call->result->page = page_format(call->task == TASK_JOIN ? NULL : json, exhibits, count);
    exhibits_free(exhibits, count);
}

/* Takes over the JSON, which only rank 0 has. */
static void deliver(Call *call, Job *job, Run *runs, int count, json_t *json)
{
    int status = (int)call->status;
    transport_broadcast(&job->transport, &status, 1, job_patience(job));
    call->status = (Status)status;
    if (job->options->output.out)
        write_folders(job, runs, count, json);
    if (is_meeting(call) && job->failure != STATUS_OK) { /* it cannot simply be run again */
        buffer_printf(&call->result->warnings, "the result was not written: %s\n",
                      job->error->text);
        buffer_free(&call->result->message);
        job->failure = STATUS_OK;
    }
    if (json)
        json_print(json, call->task == TASK_SOLVE ? 2 : 4, &call->result->json);
    if (json && job->options->output.trace)
        take_traces(call, runs, count, json);
    result_take_run(call->result, runs, job->transport.rank == 0);
    json_decref(json);
}

static void solve(Call *call, Job *job)
{
    if (!name_folders(job, NULL, 1, true))
        return;
    Run run = host_run(job, request_for(job, options_settings(job->options)));
    call->status = run.result.status;
    if (job->failure == STATUS_OK)
        deliver(call, job, &run, 1, job->transport.rank == 0 ? run_json(&run) : NULL);
    run_free(&run);
}

static void host(Call *call, Job *job)
{
    if (!name_folders(job, NULL, 1, true))
        return;
    Run run = meeting_host(job, request_for(job, (Settings){0}));
    call->status = run.result.status;
    if (job->failure == STATUS_OK)
        deliver(call, job, &run, 1, run_json(&run));
    run_free(&run);
}

static void join(Call *call, Job *job)
{
    if (job->options->output.out)
        names_add(&job->folders, word_of(job->options->output.out));
    Run run = meeting_join(job, request_for(job, (Settings){0}));
    call->status = run.result.status;
    if (job->failure == STATUS_OK) {
        buffer_puts(&call->result->message, buffer_text(&run.result.message));
        deliver(call, job, &run, 1, party_json(&run, &run.party_outputs[job->transport.rank]));
    }
    run_free(&run);
}

static void simulate(Call *call, Job *job)
{
    Settings methods[MOST_SIMULATED];
    if (!name_folders(job, methods, experiment_methods(job->options, methods),
                      job->options->method != UNSET))
        return;
    Request request = request_for(job, (Settings){0});
    request.keep_periods = true;
    Experiment experiment;
    experiment_run(job, request, &experiment);
    call->status = experiment_status(&experiment);
    if (job->failure == STATUS_OK && experiment.count > 0)
        deliver(call, job, experiment.runs, experiment.count,
                job->transport.rank == 0 ? simulation_json(experiment.runs, experiment.count)
                                         : NULL);
    experiment_free(&experiment);
}

static json_t *runs_json(const Run *runs, int count)
{
    json_t *list = json_array();
    for (int r = 0; r < count; r++)
        json_array_append_new(list, run_json(&runs[r]));
    return comparison_json(list);
}

static void compare(Call *call, Job *job)
{
    int listed = 0, count = 0;
    Settings *variants = variants_list(job->options, &listed);
    name_folders(job, variants, listed, false);
    Run *runs = variants_run(job, request_for(job, (Settings){0}), &count);
    call->status = variants_status(runs, count);
    if (job->failure == STATUS_OK && count > 0)
        deliver(call, job, runs, count, job->transport.rank == 0 ? runs_json(runs, count) : NULL);
    for (int r = 0; r < count; r++)
        run_free(&runs[r]);
    free(runs);
    free(variants);
}

static void save(Call *call, Job *job)
{
    if (!call->folder || !*call->folder)
        error_set(job->error, STATUS_INPUT, "the folder is missing");
    else if (job->input.folder)
        error_set_at(job->error, job->input.folder, 0, "this is a firm folder already");
    else
        input_save(&job->input, call->folder, job->error);
}

/* Ranks that disagree on these would wait for different things. In a single solve rank 0 alone
 * chooses the method. */
static void check_settings_agree(const Call *call, Job *job)
{
    const Options *o = job->options;
    enum { OF_A_SOLVE = 4 };
    double mine[] = {o->claim != NULL,
                     o->output.trace,
                     o->output.out != NULL,
                     o->simulation.period,
                     o->study.methods,
                     o->central,
                     o->discovery,
                     o->remainders,
                     o->simulation.periods,
                     o->seed,
                     o->simulation.shock,
                     o->simulation.replan,
                     o->max_rounds,
                     o->simulation.repair,
                     o->simulation.shock_on,
                     o->ties,
                     o->route,
                     o->settled,
                     o->sealed,
                     o->study.discoveries,
                     o->rule_count};
    double first[LENGTH(mine)];
    memcpy(first, mine, sizeof mine);
    if (!transport_broadcast_bytes(&job->transport, first, sizeof first, job_patience(job)))
        return;
    int count = call->task == TASK_SOLVE ? OF_A_SOLVE : LENGTH(mine);
    for (int i = 0; i < count; i++)
        if (first[i] != mine[i])
            error_set(job->error, STATUS_INPUT, "rank %d has other settings than rank 0",
                      job->transport.rank);
}

static void perform(void *context)
{
    Call *call = context;
    bool watched = call->settings && (call->settings->progress || call->options.rule_count > 0);
    Job job = {&call->options, transport_alone(), .error = &call->error,
               .watcher = {.hear = hear,
                           .after_round = call->settings ? after_round : NULL,
                           .say = say,
                           .confirm = confirm,
                           .wants_stop = wants_stop,
                           .context = call}};
    if (!(call->guarded = guard_enter(watched)))
        error_set(job.error, STATUS_INTERNAL, "a thread could not be started");
    if (call->communicator)
        mpi_transport_adopt(call->communicator, &job.transport, job.error);
    job_restart_clock(&job);
    check_settings_agree(call, &job);
    take_arguments(call, &job);
    static void (*const tasks[])(Call * call, Job * job) = {solve, simulate, compare,
                                                            save,  host,     join};
    if (is_meeting(call) ? job_agree(&job) : job_prepare(&job))
        tasks[call->task](call, &job);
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
    call->options.meeting.meets = is_meeting(call);
    call->callers_locale = uselocale((locale_t)0);
    Inventory inventory = {0};
    inventory_use(&inventory);
    if ((call->result = calloc(1, sizeof *call->result))) {
        call->result->objective = NAN;
        shielded(perform, call, &call->error);
    }
    if (call->guarded)
        guard_leave();
    bool exhausted = !call->result || call->error.status == STATUS_INTERNAL;
    if (exhausted || !result)
        hierplan_result_free(call->result);
    inventory_close(exhausted);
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
    return enter(&(Call){firm, settings, NULL, TASK_SIMULATE}, result);
}

hierplan_status hierplan_simulate_on(MPI_Comm communicator, const hierplan_firm *firm,
                                     const hierplan_settings *settings, hierplan_result **result)
{
    return enter(&(Call){firm, settings, &communicator, TASK_SIMULATE}, result);
}

hierplan_status hierplan_compare(const hierplan_firm *firm, const hierplan_settings *settings,
                                 hierplan_result **result)
{
    return enter(&(Call){firm, settings, NULL, TASK_COMPARE}, result);
}

hierplan_status hierplan_compare_on(MPI_Comm communicator, const hierplan_firm *firm,
                                    const hierplan_settings *settings, hierplan_result **result)
{
    return enter(&(Call){firm, settings, &communicator, TASK_COMPARE}, result);
}

hierplan_status hierplan_host(const hierplan_firm *firm, const hierplan_settings *settings,
                              hierplan_result **result)
{
    return enter(&(Call){.firm = firm, .settings = settings, .task = TASK_HOST}, result);
}

hierplan_status hierplan_join(const hierplan_firm *firm, const hierplan_settings *settings,
                              hierplan_result **result)
{
    return enter(&(Call){.firm = firm, .settings = settings, .task = TASK_JOIN}, result);
}

hierplan_status hierplan_save(const hierplan_firm *firm, const hierplan_settings *settings,
                              const char *folder, hierplan_result **result)
{
    return enter(&(Call){firm, settings, NULL, TASK_SAVE, folder}, result);
}
