/* hierplan simulate */
#include "cli/commands/commands.h"
#include "cli/solving.h"
#include "common/base/files.h"
#include "common/base/memory.h"
#include "report/study/periods.h"
#include "runtime/output/outputs.h"
#include "runtime/study/experiment.h"

#include <stdio.h>

static void announce(void *context, const Run *run)
{
    bool *begun = context;
    char *label = run_label(&run->settings);
    fprintf(stderr, "%s\n", *begun ? label : "the observer finds each period's optimum");
    *begun = true;
    free(label);
}

static void present(Job *job, const Experiment *experiment, Outputs *outputs, Buffer *output)
{
    const Options *options = job->options;
    json_t *root = simulation_json(experiment->runs, experiment->count);
    if (!options->output.quiet)
        fputs("\n", stderr);
    if (options->output.json)
        json_print(root, 4, output);
    else
        (options->output.csv ? simulation_csv : simulation_print)(root, output);
    if (options->output.out && options->method == UNSET)
        outputs_add_result(options->output.out, root, outputs);
    if (options->output.html)
        outputs_add_page(job, root, experiment->runs, experiment->count, outputs);
    json_decref(root);
}

static Status work(Job *job, Buffer *output)
{
    const Options *options = job->options;
    bool begun = false;
    job->watcher = (Watcher){.hear = job->watcher.hear,
                             .after_setup = options->output.quiet ? NULL : announce,
                             .context = &begun};
    Experiment experiment;
    experiment_run(job,
                   (Request){.trace = options->output.trace,
                             .show_plans = options->output.out || options->output.html,
                             .show_traces = options->output.html != NULL,
                             .keep_periods = options->output.out || options->output.html},
                   &experiment);
    Outputs outputs = {0};
    for (int r = 0; options->output.out && job->failure == STATUS_OK && r < experiment.count; r++)
        outputs_add_run(job, &experiment.runs[r], names_get(&job->folders, r), &outputs);
    if (job->transport.rank == 0 && job->failure == STATUS_OK && experiment.count > 0)
        present(job, &experiment, &outputs, output);
    outputs_publish(job, &outputs);
    Status status = experiment_status(&experiment);
    experiment_free(&experiment);
    job->watcher.context = NULL;
    return status;
}

/* One method makes a plain run folder. Several get one each, as in a comparison. */
Status command_simulate(const Options *options, Buffer *output, Error *error)
{
    Settings methods[MOST_SIMULATED];
    int count = experiment_methods(options, methods);
    Names folders = {0};
    if (options->output.out && options->method != UNSET)
        names_add(&folders, word_of(options->output.out));
    else if (options->output.out)
        folders = outputs_name_folders(options->output.out, methods, count);
    return solve_with(options, folders, work, output, error);
}
