#include "cli/outputs.h"

#include "cli/folder.h"
#include "common/memory.h"
#include "common/number.h"
#include "common/structure/firm.h"
#include "proto/transcript.h"
#include "report/table.h"

#include <stdio.h>

enum { MOST_SHOWN_VARIABLES = 15 };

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
    TranscriptHeader header = {.party = string_copy(name),
                               .number = party,
                               .divisions = job->parties - 1,
                               .rank = job->transport.rank,
                               .housemates = host->guests->expected - (job->transport.rank != 0),
                               .isolated = host->run.isolated};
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

void outputs_clear(const Host *host)
{
    if (host->request->folder && host->job->transport.rank == 0)
        folder_clear(host->request->folder, &host->job->input.firm.divisions);
    for (int party = 0; host->request->folder && party < host->job->parties; party++)
        if (hosted_name(host, party))
            folder_clear_party(host->request->folder, hosted_name(host, party));
}

bool outputs_keep(Host *host)
{
    Job *job = host->job;
    int show = host->request->show_plans && job->one_host && firm_is_small(host->run.firm);
    transport_broadcast(&job->transport, &show, 1, job_patience(job));
    host->show_plans = show != 0;
    outputs_clear(host);
    for (int party = 0; party < job->parties; party++) {
        const char *name = hosted_name(host, party);
        if (name && (host->request->folder || host->show_plans))
            keep_plan(host, party, name);
        if (name && host->post.tapes)
            keep_transcript(host, party, name);
    }
    if (job_agree(job))
        return true;
    outputs_clear(host);
    return false;
}

void outputs_write_result(const Host *host)
{
    Buffer traffic = {0};
    run_traffic_csv(&host->run, &traffic);
    json_t *result = run_json(&host->run);
    if (folder_write(host->request->folder, NULL, TRAFFIC_FILE, &traffic, host->job->error))
        folder_write_json(host->request->folder, result, host->job->error);
    json_decref(result);
    buffer_free(&traffic);
}
