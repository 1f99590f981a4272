/* hierplan run */
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/host.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void present(Job *job, const Run *run, const Buffer *transcripts)
{
    const Options *options = job->options;
    json_t *result = options->json || options->html ? run_json(run) : NULL;
    if (options->json)
        json_print(result, 2, job->output);
    else if (options->csv)
        comparison_csv(run, 1, job->output);
    else
        run_print(run, console_is_terminal(STDOUT_FILENO) && !getenv("NO_COLOR"), job->output);
    if (options->html)
        write_page(job, result, transcripts);
    if ((options->json || options->csv) && run->result.status != STATUS_OK)
        fprintf(stderr, "hierplan: %s: %s\n", status_name(run->result.status),
                buffer_text(&run->result.message));
    json_decref(result);
}

static Status work(Job *job)
{
    const Options *options = job->options;
    if (!check_request(job))
        return job->failure;
    Buffer transcripts = {0};
    Request request = {.settings = settings_of(options),
                       .folder = options->out,
                       .progress = !options->quiet,
                       .show_plans = !options->json && !options->csv,
                       .last = true,
                       .transcripts = options->html ? &transcripts : NULL};
    request.settings.order = job->order;
    Run run = host_run(job, &request);
    if (job->transport.rank == 0 && job->failure == STATUS_OK)
        present(job, &run, &transcripts);
    job_agree(job);
    Status status = run.result.status;
    run_free(&run);
    buffer_free(&transcripts);
    return status;
}

Status command_run(const Options *options, Buffer *output, Error *error)
{
    return solve_with(options, work, output, error);
}
