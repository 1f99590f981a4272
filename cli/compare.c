/* hierplan compare */
#include "cli/commands.h"
#include "cli/folder.h"
#include "cli/host.h"
#include "common/files.h"
#include "common/memory.h"

#include <stdio.h>

enum { COMBINATIONS = 2 * 4 * 3 * 2 };

static bool allows(int option, unsigned choice)
{
    return option == UNSET || option == (int)choice;
}

/* --ties and --route narrow the hierarchical runs. Variants that teach little are left out unless
 * --ties asks for them. */
static bool is_wanted(const Options *options, const Settings *s)
{
    bool informed = s->central == CENTRAL_INFORMED;
    if (!allows(options->method, s->method) || !allows(options->central, s->central))
        return false;
    if (s->method != METHOD_HIERARCHICAL)
        return s->ties == TIES_PRICES && s->route == ROUTE_CHAIN &&
               !(informed && s->method == METHOD_DANTZIG_WOLFE);
    bool minor =
        informed ? s->ties != TIES_PRICES : s->ties == TIES_IGNORE && s->route == ROUTE_DIRECT;
    return allows(options->ties, s->ties) && allows(options->route, s->route) &&
           (!minor || options->ties != UNSET);
}

static int list_variants(const Options *options, Settings variants[COMBINATIONS])
{
    int count = 0;
    for (int c = 0; c < COMBINATIONS; c++) {
        Settings settings = {(Method)(c / 6 % 4),
                             (Ties)(c / 2 % 3),
                             (CentralKind)(c / 24),
                             (Route)(c % 2),
                             NULL,
                             settings_of(options).max_rounds};
        if (is_wanted(options, &settings))
            variants[count++] = settings;
    }
    return count;
}

/* Each run gets a run folder of its own, within the comparison's. */
static Run run_variant(Job *job, Request request)
{
    char *label = run_label(&request.settings);
    char *folder = job->options->out ? path_join(job->options->out, label) : NULL;
    request.folder = folder;
    request.settings.order = job->order;
    job_restart_clock(job);
    Run run = host_run(job, &request);
    if (job->transport.rank == 0 && job->failure == STATUS_OK && !job->options->quiet)
        fprintf(stderr, "%s: %s\n%s", label, status_name(run.result.status),
                request.last ? "\n" : "");
    free(folder);
    free(label);
    return run;
}

static void present(Job *job, const Run *runs, int count, const Buffer *transcripts)
{
    const Options *options = job->options;
    json_t *list = json_array(),
           *root = json_pack("{si so}", "format", RESULT_FORMAT, "runs", list);
    for (int r = 0; r < count && (options->json || options->out || options->html); r++)
        json_array_append_new(list, run_json(&runs[r]));
    if (options->json)
        json_print(root, 4, job->output);
    else
        (options->csv ? comparison_csv : comparison_print)(runs, count, job->output);
    if (options->out)
        folder_write_json(options->out, root, job->error);
    if (options->html)
        write_page(job, root, transcripts);
    json_decref(root);
}

/* That prices alone, or the paper's rule alone, miss the optimum is a finding and no failure. */
static Status overall_status(const Run *runs, int count)
{
    for (const Run *run = runs; run < runs + count; run++) {
        bool may_miss = run->settings.method == METHOD_PRICES || run->settings.ties == TIES_IGNORE;
        if (run->result.status != STATUS_OK &&
            !(may_miss && run->result.status == STATUS_INCOHERENT))
            return run->result.status;
    }
    return STATUS_OK;
}

static Status work(Job *job)
{
    Settings variants[COMBINATIONS];
    Run runs[COMBINATIONS];
    int wanted = list_variants(job->options, variants), count = 0;
    Buffer transcripts = {0};
    check_request(job);
    for (; count < wanted && job->failure == STATUS_OK && !job->transport.broken; count++)
        runs[count] = run_variant(
            job, (Request){.settings = variants[count],
                           .comparison = count == 0 ? job->options->out : NULL,
                           .last = count == wanted - 1,
                           .transcripts = count == 0 && job->options->html ? &transcripts : NULL});
    if (job->transport.rank == 0 && job->failure == STATUS_OK && count > 0)
        present(job, runs, count, &transcripts);
    job_agree(job);
    Status status = count > 0 ? overall_status(runs, count) : STATUS_LIMIT;
    for (int r = 0; r < count; r++)
        run_free(&runs[r]);
    buffer_free(&transcripts);
    return status;
}

Status command_compare(const Options *options, Buffer *output, Error *error)
{
    return solve_with(options, work, output, error);
}
