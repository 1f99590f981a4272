#include "cli/host.h"

#include "central/central.h"
#include "cli/console.h"
#include "cli/folder.h"
#include "cli/outputs.h"
#include "common/clock.h"

static void after_setup(void *context)
{
    const Host *host = context;
    if (host->request->comparison)
        folder_clear(host->request->comparison, NULL);
    if (host->request->folder)
        folder_clear(host->request->folder, &host->job->input.firm.divisions);
    if (host->request->progress)
        console_banner(&host->run);
}

static void after_round(void *context, const Result *result)
{
    const Host *host = context;
    if (host->request->progress)
        console_round(&host->run, result);
}

static void run_protocol(Host *host)
{
    Job *job = host->job;
    double start = clock_now();
    if (job->transport.rank == 0) {
        host->run.result = central_run(&job->input.firm, &host->run.settings, &host->post,
                                       job->deadline, (Progress){after_setup, after_round, host});
        if (host->request->progress && host->run.result.status != STATUS_INPUT)
            console_end_rounds(&host->run.result);
    }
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
    if (host->show_plans)
        transport_gather(transport, host->plans.data, host->plans.size, &host->run.plans,
                         job_patience(job));
    if (host->request->transcripts)
        transport_gather(transport, host->transcripts.data, host->transcripts.size,
                         host->request->transcripts, job_patience(job));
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

Run host_run(Job *job, const Request *request)
{
    const Options *options = job->options;
    Host host = {job, request};
    host.run = (Run){.model = options->subject,
                     .firm = &job->input.firm,
                     .settings = request->settings,
                     .ranks = job->transport.size,
                     .rank_of = job->rank_of,
                     .isolated = job->input.folder != NULL,
                     .network = {larger(options->latency, 0),
                                 options->bandwidth > 0 ? options->bandwidth : INFINITY}};
    host.post = post_open(&job->transport, job->parties, job->rank_of,
                          options->trace || request->transcripts, job->error);
    host.guests = guests_create(job, &host.post, request->folder, request->last);
    run_protocol(&host);
    if (has_result(&host) && outputs_keep(&host)) {
        observe(&host);
        if (request->folder && job->transport.rank == 0)
            outputs_write_result(&host);
        if (!job_agree(job))
            outputs_clear(&host);
    }
    guests_free(host.guests);
    post_close(&host.post);
    buffer_free(&host.plans);
    buffer_free(&host.transcripts);
    return host.run;
}
