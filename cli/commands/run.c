/* hierplan run */
#include "cli/commands/run.h"
#include "cli/commands/commands.h"
#include "cli/console.h"
#include "cli/solving.h"
#include "report/study/comparison.h"
#include "runtime/output/outputs.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void present(Job *job, const Run *run, Outputs *outputs, Buffer *output)
{
    const Options *options = job->options;
    json_t *result = options->output.json || options->output.html ? run_json(run) : NULL;
    if (!options->output.quiet)
        console_end_rounds(&run->result);
    if (options->output.json)
        json_print(result, 2, output);
    else if (options->output.csv)
        comparison_csv(run, 1, output);
    else
        run_print(run, console_is_terminal(STDOUT_FILENO) && !getenv("NO_COLOR"), output);
    if (options->output.html)
        outputs_add_page(job, result, run, 1, outputs);
    if ((options->output.json || options->output.csv) && run->result.status != STATUS_OK)
        fprintf(stderr, "hierplan: %s: %s\n", status_name(run->result.status),
                buffer_text(&run->result.message));
    json_decref(result);
}

Status run_and_present(Job *job, Run (*perform)(Job *job, Request request), Buffer *output)
{
    const Options *options = job->options;
    if (!options->output.quiet) {
        job->watcher.after_setup = console_banner;
        job->watcher.after_round = console_round;
    }
    bool text = !options->output.json && !options->output.csv;
    Run run =
        perform(job, (Request){options_settings(options), options->output.trace,
                               .show_plans = text || options->output.out || options->output.html,
                               .show_traces = options->output.html != NULL});
    Outputs outputs = {0};
    if (job->failure == STATUS_OK && options->output.out)
        outputs_add_run(job, &run, options->output.out, &outputs);
    if (job->failure == STATUS_OK && job->transport.rank == 0)
        present(job, &run, &outputs, output);
    outputs_publish(job, &outputs);
    Status status = run.result.status;
    run_free(&run);
    return status;
}

static Status work(Job *job, Buffer *output)
{
    return run_and_present(job, host_run, output);
}

Status command_run(const Options *options, Buffer *output, Error *error)
{
    Names folders = {0};
    if (options->output.out)
        names_add(&folders, word_of(options->output.out));
    return solve_with(options, folders, work, output, error);
}
