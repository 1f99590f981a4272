#include "runtime/host.h"

#include "central/central.h"
#include "common/base/clock.h"
#include "common/base/memory.h"
#include "common/base/threads.h"
#include "report/run/market.h"
#include "runtime/output/party_outputs.h"
#include "runtime/output/provenance.h"
#include "runtime/placement.h"
#include "runtime/study/claim.h"
#include "runtime/study/observer.h"

typedef struct {
    Job *job;
    Post post;
    LocalDivisions *local;
    Run run;
    bool stopped; /* by the watcher */
} Host;

static void after_setup(void *context)
{
    const Host *host = context;
    Watcher watcher = host->job->watcher;
    if (watcher.after_setup)
        watcher.after_setup(watcher.context, &host->run);
}

static bool after_round(void *context, const Result *result)
{
    Host *host = context;
    Watcher watcher = host->job->watcher;
    host->stopped =
        watcher.after_round && !watcher.after_round(watcher.context, &host->run, result);
    return !host->stopped;
}

static void run_protocol(Host *host)
{
    Job *job = host->job;
    double start = clock_now();
    Input *input = &job->input;
    Office office = {&input->firm, &input->schedule,
                     .checks_balances = input->kind != INPUT_WHOLE && !job_is_meeting(job)};
    if (job->transport.rank == 0 && host->local->proofreads && input->sources.count > 0)
        office.path = names_get(&input->sources, 0);
    if (job->transport.rank == 0)
        host->run.result = central_run(office, &host->run.settings, &host->post, job->deadline,
                                       (Progress){after_setup, after_round, host});
    local_divisions_serve_to_end(host->local);
    if (job_is_meeting(job) && job->transport.rank != 0)
        local_divisions_take_verdict(host->local, &host->run.result);
    transport_settle(&job->transport, job_patience(job));
    host->run.seconds = clock_now() - start;
}

/* The observer's traffic goes by collectives, so it is no part of the count. */
static void observe(Host *host)
{
    Job *job = host->job;
    Transport *transport = &job->transport;
    Buffer all = {0};
    bool complete = job_is_meeting(job)
                        ? job->gather_events(job, &host->post, &all)
                        : transport_gather(transport, host->post.events,
                                           (size_t)host->post.event_count * sizeof(Event), &all,
                                           job_patience(job));
    if (transport->rank == 0)
        host->run.ledger =
            ledger_summarise(complete ? (const void *)all.data : host->post.events,
                             complete ? (int)(all.size / sizeof(Event)) : host->post.event_count,
                             job->parties, complete, host->run.network);
    buffer_free(&all);
}

/* A run that failed has no result. A division's own explanation goes before the central unit's. */
static bool has_result(Host *host)
{
    Job *job = host->job;
    const Result *result = &host->run.result;
    if (!job_agree(job))
        return false;
    if (result->status == STATUS_INPUT || result->status == STATUS_INTERNAL)
        error_set(job->error, result->status, "%s", buffer_text(&result->message));
    return job_agree(job);
}

/* A cut that hierplan chose is given up when it has spent its budget, or has proved nothing. */
static bool gives_up_cut(Host *host)
{
    Job *job = host->job;
    const Result *result = &host->run.result;
    if (job->input.budget.work == 0 || !job_agree(job))
        return false;
    bool users_limit = host->stopped || clock_now() >= job->deadline ||
                       (job->options->max_rounds != UNSET &&
                        result->search.round_count >= job->options->max_rounds);
    int failed =
        result->status == STATUS_INTERNAL || (result->status == STATUS_LIMIT && !users_limit);
    if (failed)
        warn(job->error,
             "the cut into %d divisions had %s after %d rounds, so the model is solved as one "
             "division%s",
             job->parties - 1, result->status == STATUS_LIMIT ? "not paid" : "proved nothing",
             result->search.round_count,
             job->options->divisions == UNSET ? "; --divisions N forces a cut" : "");
    return transport_broadcast(&job->transport, &failed, 1, job_patience(job)) && failed;
}

static LocalDivisions *divisions_for(Job *job, const Request *request, Post *post)
{
    bool is_kept = job->options->output.out || request->show_traces;
    LocalDivisions *local = local_divisions_create(job, post);
    local->settings = request->settings;
    local->keeps_history = request->keep_periods;
    local->traces_demand = is_kept && job->parties <= MOST_TRACED_PARTIES;
    local->keeps_margins = is_kept || request->keep_margins || request->settings.claims;
    local->keeps_books = request->settings.sealed || job_is_meeting(job);
    local->proofreads = (job->input.folder || job_is_meeting(job)) && !job->input.proofread;
    job->input.proofread = true;
    return local;
}

/* Under seal, a division's figures leave its rank only for a comparison. */
static void add_study(Host *host, const Request *request)
{
    Job *job = host->job;
    bool may_look = !job_is_meeting(job) &&
                    (!request->settings.sealed || request->observes || job->transport.size == 1);
    observer_add_admm_costs(host->local, may_look && !job->transport.broken, &host->run);
    if (may_look && request->settings.claims && job->one_host)
        observer_gather_truth(job, &host->run);
    if (job->transport.rank == 0 || job_is_meeting(job))
        host->run.provenance = provenance_json(job->options, &job->input.sources);
}

static Run attempt(Job *job, Request request, bool *gave_up)
{
    const Options *options = job->options;
    Host host = {job};
    request.settings.order = job->order;
    if (request.settings.sealed) /* to give a cut up would be to unseal */
        job->input.budget = (Budget){0};
    if (job->input.budget.work > 0)
        request.settings.budget = job->input.budget;
    host.run =
        (Run){.model = options->subject ? options->subject : "",
              .firm = &job->input.firm,
              .settings = request.settings,
              .ranks = job->transport.size,
              .rank_of = job->rank_of,
              .isolated = job->input.kind != INPUT_WHOLE,
              .network = {larger(options->network.latency, 0),
                          options->network.bandwidth > 0 ? options->network.bandwidth : INFINITY},
              .party_outputs = NEW(PartyOutput, job->parties),
              .parties = job->parties};
    host.post = post_open(&job->transport, job->parties, job->rank_of,
                          request.trace || request.show_traces, job->error);
    host.post.watch = job->watcher.after_message;
    host.post.watcher = job->watcher.context;
    host.local = divisions_for(job, &request, &host.post);
    algebra_confine_threads();
    run_protocol(&host);
    algebra_release_threads();
    if (!(*gave_up = gives_up_cut(&host)) && has_result(&host)) {
        party_outputs_keep(host.local, &host.run);
        observe(&host);
        add_study(&host, &request);
        bool shows_plans = request.show_plans && !request.settings.sealed;
        if (job->one_host && (shows_plans || request.show_traces))
            party_outputs_gather(job, &host.run, shows_plans, request.show_traces);
    }
    job->stopped |= host.stopped;
    local_divisions_free(host.local);
    post_close(&host.post);
    return host.run;
}

/* The central unit's part of --period. A cut that hierplan chose is kept, since the shocks differ
 * by division. */
static void enter_period(Job *job)
{
    Input *input = &job->input;
    input->budget = (Budget){0};
    input->schedule = options_schedule(job->options);
    if (job->transport.rank == 0 && input_load_schedule(input, job->error))
        schedule_apply(&input->schedule, &input->firm.model.program, 0, CENTRAL,
                       job->options->simulation.period);
}

Run host_run(Job *job, Request request)
{
    if (job->options->simulation.period != UNSET && !job->input.is_in_period) {
        enter_period(job);
        if (!job_agree(job))
            return (Run){0};
    }
    if (request.settings.claims && !claim_names_division(job))
        return (Run){0};
    bool gave_up = false;
    Run run = attempt(job, request, &gave_up);
    if (gave_up && job_fall_back(job)) {
        run_free(&run);
        job->input.schedule = options_schedule(job->options);
        run = attempt(job, request, &gave_up);
        run.result.fallbacks++;
        Buffer *recovery = &run.result.recovery;
        buffer_printf(
            recovery,
            "%sa cut of the model was tried and given up; its rounds and messages are not counted",
            recovery->size > 0 ? "; " : "");
    }
    job->input.is_in_period = true;
    job->input.budget = (Budget){0}; /* later runs keep the firm of the first */
    return run;
}
