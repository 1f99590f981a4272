#include "runtime/output/outputs.h"

#include "common/base/files.h"
#include "common/base/memory.h"
#include "proto/record/times.h"
#include "report/page/page.h"
#include "report/run/accounts.h"
#include "report/run/market.h"
#include "report/run/truth.h"
#include "runtime/output/folder.h"

static void add_copy(Outputs *outputs, const char *folder, const char *name, const Buffer *bytes)
{
    Buffer copy = {0};
    buffer_add(&copy, bytes->data, bytes->size);
    if (bytes->size > 0)
        staging_add(&outputs->files, path_join(folder, name), copy);
    else
        buffer_free(&copy);
}

static void add_party_output(const Job *job, const PartyOutput *party_output, const char *folder,
                             Outputs *outputs)
{
    char *own = path_join(folder, party_output->name);
    if (names_find(&outputs->parties, word_of(party_output->name)) < 0)
        names_add(&outputs->parties, word_of(party_output->name));
    if (party_output->value) {
        Buffer text = {0};
        plan_csv(party_output, &text);
        staging_add(&outputs->files, path_join(own, PLAN_FILE), text);
    }
    if (party_output->periods) {
        Buffer plans = {0};
        period_plans_csv(party_output, &plans);
        staging_add(&outputs->files, path_join(own, PERIOD_PLANS_FILE), plans);
    }
    add_copy(outputs, own, CHANGES_FILE, &party_output->changes);
    add_copy(outputs, own, MARGINS_FILE, &party_output->margins);
    add_copy(outputs, own, ACCOUNTS_FILE, &party_output->accounts);
    if (party_output->truth.is_known) {
        Buffer truth = {0};
        truth_csv(party_output->truth, &truth);
        staging_add(&outputs->files, path_join(own, TRUTH_FILE), truth);
    }
    add_copy(outputs, own, INPUTS_FILE, &party_output->provenance);
    add_copy(outputs, own, TRADE_FILE, &party_output->trade);
    add_copy(outputs, own, MARKET_FILE, &party_output->market);
    add_copy(outputs, own, TIMES_FILE, &party_output->times);
    if (job->options->output.trace)
        add_copy(outputs, own, TRANSCRIPT_FILE, &party_output->transcript);
    free(own);
}

static void add_table(Outputs *outputs, const char *folder, const char *name, const Run *run,
                      void (*format)(const Run *run, Buffer *out))
{
    Buffer text = {0};
    format(run, &text);
    staging_add(&outputs->files, path_join(folder, name), text);
}

Names outputs_name_folders(const char *out, const Settings *settings, int count)
{
    Names folders = {0};
    for (int v = 0; v < count; v++) {
        char *label = run_label(&settings[v]), *folder = path_join(out, label);
        names_add(&folders, word_of(folder));
        free(folder);
        free(label);
    }
    return folders;
}

void outputs_add_result(const char *folder, json_t *result, Outputs *outputs)
{
    Buffer text = {0};
    json_print(result, 2, &text);
    staging_add(&outputs->results, path_join(folder, RESULT_FILE), text);
}

void outputs_add_run(const Job *job, const Run *run, const char *folder, Outputs *outputs)
{
    for (int party = 0; party < run->parties; party++)
        if (run->party_outputs[party].is_local)
            add_party_output(job, &run->party_outputs[party], folder, outputs);
    if (job->transport.rank != 0)
        return;
    add_table(outputs, folder, TRAFFIC_FILE, run, run_traffic_csv);
    if (run_holds_plans(run)) {
        add_table(outputs, folder, PRICES_FILE, run, prices_csv);
        add_table(outputs, folder, ACCOUNTS_FILE, run, accounts_csv);
    }
    if (run->has_all_plans && run_holds_plans(run))
        add_table(outputs, folder, PLANS_FILE, run, run_plans_csv);
    json_t *result = run_json(run);
    outputs_add_result(folder, result, outputs);
    json_decref(result);
}

void outputs_add_runs(const Job *job, const Run *runs, int count, Outputs *outputs)
{
    for (int r = 0; r < count; r++) {
        Names own = outputs_name_folders(job->options->output.out, &runs[r].settings, 1);
        outputs_add_run(job, &runs[r], names_get(&own, 0), outputs);
        names_free(&own);
    }
}

Exhibit *outputs_exhibits(const Run *runs, int count, Error *error)
{
    Exhibit *exhibits = NEW(Exhibit, count);
    for (int r = 0; r < count; r++) {
        const Run *run = &runs[r];
        for (int party = 0; party < run->parties; party++) {
            const PartyOutput *own = &run->party_outputs[party];
            if (own->transcript.size > 0)
                archive_add(&exhibits[r].archive, own->transcript.data, own->transcript.size,
                            error);
            if (own->market.size > 0)
                exhibit_add_market(&exhibits[r], own->name,
                                   json_parse(MARKET_FILE, own->market.data, error));
        }
        if (run->has_all_plans && run_holds_plans(run))
            run_plans_csv(run, &exhibits[r].plans);
    }
    return exhibits;
}

void outputs_add_page(Job *job, json_t *result, const Run *runs, int count, Outputs *outputs)
{
    Exhibit *exhibits = outputs_exhibits(runs, count, job->error);
    if (job->error->status == STATUS_OK)
        staging_add(&outputs->files, string_copy(job->options->output.html),
                    page_format(result, exhibits, count));
    exhibits_free(exhibits, count);
}
/* A rank that is lost cannot clear its own parties' files. */
static void clear_earlier(Job *job)
{
    bool nested = strcmp(names_get(&job->folders, 0), job->options->output.out) != 0;
    if (nested)
        folder_clear(job->options->output.out, NULL);
    for (int i = 0; i < job->folders.count; i++)
        folder_clear(names_get(&job->folders, i),
                     job->transport.broken ? NULL : &job->input.firm.divisions);
}

bool outputs_publish(Job *job, Outputs *outputs)
{
    if (job_agree(job) && staging_write(&outputs->files, job->error))
        staging_write(&outputs->results, job->error);
    if (job_agree(job) && job->transport.rank == 0 && job->folders.count > 0)
        clear_earlier(job);
    if (job_agree(job)) {
        for (int i = 0; i < job->folders.count; i++)
            for (int p = 0; p < outputs->parties.count; p++)
                folder_clear_party(names_get(&job->folders, i), names_get(&outputs->parties, p));
        staging_commit(&outputs->files, job->error);
    }
    if (job_agree(job))
        staging_commit(&outputs->results, job->error);
    staging_free(&outputs->results);
    staging_free(&outputs->files);
    names_free(&outputs->parties);
    return job_agree(job);
}
