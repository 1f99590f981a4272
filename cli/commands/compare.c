/* hierplan compare */
#include "cli/commands/commands.h"
#include "cli/series.h"
#include "cli/solving.h"
#include "common/base/memory.h"
#include "report/study/comparison.h"
#include "runtime/host.h"
#include "runtime/output/outputs.h"
#include "runtime/placement.h"
#include "runtime/study/variants.h"

#include <stdio.h>

typedef struct {
    json_t *list; /* of all runs so far */
    Table table;
    Status status;
} Comparison;

static void say_outcome(void *context, const Run *run)
{
    (void)context;
    char *label = run_label(&run->settings);
    fprintf(stderr, "%s: %s\n", label, run_outcome(run));
    free(label);
}

static void take_runs(Job *job, const Run *runs, int count, Comparison *comparison,
                      Outputs *outputs, Buffer *output)
{
    const Options *options = job->options;
    for (int r = 0;
         r < count && (options->output.json || options->output.out || options->output.html); r++)
        json_array_append_new(comparison->list, run_json(&runs[r]));
    if (comparison->status == STATUS_OK)
        comparison->status = variants_status(runs, count);
    if (!options->output.quiet)
        fputs("\n", stderr);
    if (options->output.csv)
        comparison_add_figures(&comparison->table, runs, count);
    else if (!options->output.json &&
             (options->output.markdown || options->output.latex || options_have_series(options)))
        comparison_add_outline(&comparison->table, runs, count);
    else if (!options->output.json)
        comparison_print(runs, count, output);
    json_t *root = comparison_json(json_incref(comparison->list));
    if (options->output.out)
        outputs_add_result(options->output.out, root, outputs);
    if (options->output.html && !options_have_series(options))
        outputs_add_page(job, root, runs, count, outputs);
    json_decref(root);
}

static void compare_on_model(Job *job, Comparison *comparison, Buffer *output)
{
    const Options *options = job->options;
    bool replayed = options->output.html && !options_have_series(options);
    Request request = {.trace = options->output.trace,
                       .show_plans = options->output.out || replayed,
                       .show_traces = replayed};
    int count = 0;
    Run *runs = variants_run(job, request, &count);
    Outputs outputs = {0};
    if (options->output.out && job->failure == STATUS_OK)
        outputs_add_runs(job, runs, count, &outputs);
    if (count == 0)
        comparison->status = STATUS_LIMIT;
    else if (job->transport.rank == 0 && job->failure == STATUS_OK)
        take_runs(job, runs, count, comparison, &outputs, output);
    outputs_publish(job, &outputs);
    for (int r = 0; r < count; r++)
        run_free(&runs[r]);
    free(runs);
}

/* The first model is in place already. */
static void compare_on_series(Job *job, Comparison *comparison, Buffer *output)
{
    const Options *all = job->options;
    Series series = {0};
    series_list(all, &series, job->error);
    job_agree(job);
    for (int m = 0; m < series.names.count && job->failure == STATUS_OK && !job->transport.broken;
         m++) {
        Options own = series_options(&series, all, m);
        job->options = &own;
        job_restart_clock(job);
        if (m > 0)
            input_free(&job->input);
        if (m > 0 && job->transport.rank == 0)
            series_load(&series, all, m, &job->input, job->error);
        if (m == 0 || job_prepare(job))
            compare_on_model(job, comparison, output);
        job->options = all;
    }
    series_free(&series);
}

static void publish_series_page(Job *job, json_t *result)
{
    Outputs outputs = {0};
    if (job->transport.rank == 0 && job->failure == STATUS_OK)
        staging_add(&outputs.files, string_copy(job->options->output.html),
                    page_format_series(result));
    outputs_publish(job, &outputs);
}

static Status work(Job *job, Buffer *output)
{
    const Options *options = job->options;
    Comparison comparison = {.list = json_array()};
    job->watcher.after_variant = options->output.quiet ? NULL : say_outcome;
    compare_on_series(job, &comparison, output);
    json_t *root = comparison_json(json_incref(comparison.list));
    if (options->output.html && options_have_series(options))
        publish_series_page(job, root);
    if (options->output.json && job->transport.rank == 0)
        json_print(root, 4, output);
    if (comparison.table.align && (options->output.markdown || options->output.latex))
        (options->output.latex ? table_latex : table_markdown)(&comparison.table, output);
    else if (comparison.table.align)
        (options->output.csv ? table_csv : table_print)(&comparison.table, output);
    json_decref(root);
    json_decref(comparison.list);
    return comparison.status;
}

/* Each run gets a run folder of its own, within the comparison's. */
Status command_compare(const Options *options, Buffer *output, Error *error)
{
    int count = 0;
    Settings *variants = variants_list(options, &count);
    Names folders = options->output.out ? outputs_name_folders(options->output.out, variants, count)
                                        : (Names){0};
    free(variants);
    return solve_with(options, folders, work, output, error);
}
