#include "runtime/host.h"

#include "central/central.h"
#include "common/clock.h"
#include "common/memory.h"
#include "runtime/holdings.h"

typedef struct {
    Job *job;
    Post post;
    Guests *guests;
    Run run;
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
    const Host *host = context;
    Watcher watcher = host->job->watcher;
    return !watcher.after_round || watcher.after_round(watcher.context, &host->run, result);
}

static void run_protocol(Host *host)
{
    Job *job = host->job;
    double start = clock_now();
    if (job->transport.rank == 0)
        host->run.result = central_run(&job->input.firm, &host->run.settings, &host->post,
                                       job->deadline, (Progress){after_setup, after_round, host});
    guests_serve_to_end(host->guests);
    transport_settle(&job->transport, job_patience(job));
    host->run.seconds = clock_now() - start;
}

/* The observer's traffic goes by collectives, so it is no part of the count. */
static void observe(Host *host)
{
    Job *job = host->job;
    Transport *transport = &job->transport;
    Buffer all = {0};
    transport_gather(transport, host->post.events, (size_t)host->post.event_count * sizeof(Event),
                     &all, job_patience(job));
    bool complete = !transport->broken;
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

Run host_run(Job *job, Request request)
{
    const Options *options = job->options;
    Host host = {job};
    request.settings.order = job->order;
    host.run = (Run){.model = options->subject ? options->subject : "",
                     .firm = &job->input.firm,
                     .settings = request.settings,
                     .ranks = job->transport.size,
                     .rank_of = job->rank_of,
                     .isolated = job->input.kind != INPUT_WHOLE,
                     .network = {larger(options->latency, 0),
                                 options->bandwidth > 0 ? options->bandwidth : INFINITY},
                     .holdings = NEW(Holding, job->parties),
                     .parties = job->parties};
    host.post = post_open(&job->transport, job->parties, job->rank_of,
                          request.trace || request.show_traces, job->error);
    host.guests = guests_create(job, &host.post);
    run_protocol(&host);
    if (has_result(&host)) {
        holdings_keep(host.guests, &host.run);
        observe(&host);
        if (job->one_host && (request.show_plans || request.show_traces))
            holdings_gather(job, &host.run, request.show_plans, request.show_traces);
    }
    guests_free(host.guests);
    post_close(&host.post);
    return host.run;
}
