#include "cli/host.h"

#include "central/central.h"
#include "cli/console.h"
#include "cli/folder.h"
#include "cli/guests.h"
#include "common/clock.h"
#include "common/files.h"
#include "common/memory.h"
#include "common/number.h"
#include "common/structure/firm.h"
#include "proto/transcript.h"
#include "report/table.h"

#include <stdio.h>

enum { MOST_SHOWN_VARIABLES = 15 };

typedef struct {
    Job *job;
    const Request *request;
    Post post;
    Guests *guests;
    Run run;
    bool show_plans;
    Buffer plans, transcripts; /* of this rank's parties, for rank 0 */
} Host;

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

/* The central unit's plan: its own activities. */
static bool central_plan(const Run *run, double *value, double *revised_price)
{
    const Program *program = &run->firm->model.program;
    for (int j = 0; run_has_plans(run) && j < program->column_count; j++) {
        Sum price = {0, 0};
        sum_add(&price, program->columns[j].cost);
        FOR_COLUMN (e, program, j)
            sum_add(&price, -run_in_sense(run, run->result.prices[e->index]) * e->value);
        value[j] = run->result.own[j];
        revised_price[j] = sum_clean(price);
    }
    return run_has_plans(run);
}

static void write_plan(Host *host, const char *party, const Names *variables, const double *value,
                       const double *price)
{
    Table table = {"lrr"};
    TABLE_ADD(&table, "variable", "value", "revised_price");
    for (int j = 0; j < variables->count; j++)
        TABLE_ADD(&table, names_get(variables, j), number_exact(value[j] + 0).text,
                  number_exact(price[j] + 0).text);
    Buffer text = {0};
    table_csv(&table, &text);
    folder_write(host->request->folder, party, PLAN_FILE, &text, host->job->error);
    buffer_free(&text);
}

static void show_plan(Host *host, int party, const Names *variables, const double *value,
                      const double *price)
{
    bool small = variables->count <= MOST_SHOWN_VARIABLES;
    for (int j = 0; small && j < variables->count; j++)
        small = strlen(names_get(variables, j)) < sizeof(PlanLine){0}.name;
    for (int j = 0; small && j < variables->count; j++) {
        PlanLine line = {value[j], price[j], party};
        snprintf(line.name, sizeof line.name, "%s", names_get(variables, j));
        buffer_add(&host->plans, &line, sizeof line);
    }
}

static void keep_plan(Host *host, int party, const char *name)
{
    const Division *division = host->guests->divisions[party];
    const Names *variables =
        division ? &division_model(division)->columns : &host->run.firm->model.columns;
    double *value = NEW(double, 2 * variables->count), *price = value + variables->count;
    if (division ? division_plan(division, value, price) : central_plan(&host->run, value, price)) {
        if (host->request->folder)
            write_plan(host, name, variables, value, price);
        if (host->show_plans)
            show_plan(host, party, variables, value, price);
    }
    free(value);
}

/* Transcripts leave their rank only for a page, and never leave their host. */
static void keep_transcript(Host *host, int party, const char *name)
{
    const Job *job = host->job;
    TranscriptHeader header = {string_copy(name),
                               party,
                               job->parties - 1,
                               job->transport.rank,
                               host->guests->expected - (job->transport.rank != 0),
                               host->run.isolated};
    Buffer bytes = {0};
    transcript_format(&header, &host->post.tapes[party].records, host->post.tapes[party].count,
                      &bytes);
    if (job->options->trace)
        folder_write(host->request->folder, name, TRANSCRIPT_FILE, &bytes, job->error);
    if (host->request->transcripts && (job->one_host || job->transport.rank == 0)) {
        buffer_add(&host->transcripts, &bytes.size, sizeof bytes.size);
        buffer_add(&host->transcripts, bytes.data, bytes.size);
    }
    buffer_free(&bytes);
    free(header.party);
}

/* NULL if the party is not on this rank. */
static const char *hosted_name(const Host *host, int party)
{
    if (party == CENTRAL)
        return host->job->transport.rank == 0 ? CENTRAL_NAME : NULL;
    return host->guests->divisions[party] ? division_name(host->guests->divisions[party]) : NULL;
}

static void clear_files(const Host *host)
{
    if (host->request->folder && host->job->transport.rank == 0)
        folder_clear(host->request->folder, &host->job->input.firm.divisions);
    for (int party = 0; host->request->folder && party < host->job->parties; party++)
        if (hosted_name(host, party))
            folder_clear_party(host->request->folder, hosted_name(host, party));
}

static bool keep_files(Host *host)
{
    Job *job = host->job;
    int show = host->request->show_plans && job->one_host && firm_is_small(host->run.firm);
    transport_broadcast(&job->transport, &show, 1, job_patience(job));
    host->show_plans = show != 0;
    clear_files(host);
    for (int party = 0; party < job->parties; party++) {
        const char *name = hosted_name(host, party);
        if (name && (host->request->folder || host->show_plans))
            keep_plan(host, party, name);
        if (name && host->post.tapes)
            keep_transcript(host, party, name);
    }
    if (job_agree(job))
        return true;
    clear_files(host);
    return false;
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

static void write_result(const Host *host)
{
    Buffer traffic = {0};
    run_traffic_csv(&host->run, &traffic);
    json_t *result = run_json(&host->run);
    if (folder_write(host->request->folder, NULL, TRAFFIC_FILE, &traffic, host->job->error))
        folder_write_json(host->request->folder, result, host->job->error);
    json_decref(result);
    buffer_free(&traffic);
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
    host.run = (Run){
        options->subject,
        &job->input.firm,
        request->settings,
        job->transport.size,
        job->rank_of,
        job->input.folder != NULL,
        {larger(options->latency, 0), options->bandwidth > 0 ? options->bandwidth : INFINITY}};
    host.post = post_open(&job->transport, job->parties, job->rank_of,
                          options->trace || request->transcripts, job->error);
    host.guests = guests_create(job, &host.post, request->folder, request->last);
    run_protocol(&host);
    if (has_result(&host) && keep_files(&host)) {
        observe(&host);
        if (request->folder && job->transport.rank == 0)
            write_result(&host);
        if (!job_agree(job))
            clear_files(&host);
    }
    guests_free(host.guests);
    post_close(&host.post);
    buffer_free(&host.plans);
    buffer_free(&host.transcripts);
    return host.run;
}
