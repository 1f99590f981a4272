/* hierplan compare */
#include "cli/commands.h"
#include "cli/solving.h"
#include "common/files.h"
#include "common/memory.h"
#include "runtime/host.h"
#include "runtime/outputs.h"

#include <stdio.h>

static bool allows(int option, unsigned choice)
{
    return option == UNSET || option == (int)choice;
}

/* --ties and --route narrow the hierarchical runs. Minor variants run only if --ties asks for them.
 */
static bool is_wanted(const Options *options, const Variant *v)
{
    return allows(options->method, v->method) && allows(options->central, v->central) &&
           (v->method != METHOD_HIERARCHICAL ||
            (allows(options->ties, v->ties) && allows(options->route, v->route) &&
             (!v->minor || options->ties != UNSET)));
}

/* The caller frees the list. */
static Settings *list_variants(const Options *options, int *count)
{
    Settings *list = NULL;
    for (const Variant *v = all_variants; v < all_variants + variant_count; v++) {
        Options narrowed = *options;
        narrowed.method = (int)v->method;
        narrowed.central = (int)v->central;
        narrowed.ties = (int)v->ties;
        narrowed.route = (int)v->route;
        if (is_wanted(options, v))
            APPEND(list, *count, options_settings(&narrowed));
    }
    return list;
}

static Run run_variant(Job *job, Settings settings, int number, Outputs *outputs)
{
    const Options *options = job->options;
    bool replayed = number == 0 && options->html;
    job_restart_clock(job);
    Run run =
        host_run(job, (Request){settings, options->trace, options->out || replayed, replayed});
    if (job->failure != STATUS_OK)
        return run;
    if (options->out)
        outputs_add_run(job, &run, names_get(&job->folders, number), outputs);
    char *label = run_label(&settings);
    if (job->transport.rank == 0 && !options->quiet)
        fprintf(stderr, "%s: %s\n", label, status_name(run.result.status));
    free(label);
    return run;
}

static void present(Job *job, const Run *runs, int count, Outputs *outputs, Buffer *output)
{
    const Options *options = job->options;
    json_t *list = json_array(),
           *root = json_pack("{si so}", "format", RESULT_FORMAT, "runs", list);
    for (int r = 0; r < count && (options->json || options->out || options->html); r++)
        json_array_append_new(list, run_json(&runs[r]));
    if (!options->quiet)
        fputs("\n", stderr);
    if (options->json)
        json_print(root, 4, output);
    else
        (options->csv ? comparison_csv : comparison_print)(runs, count, output);
    if (options->out)
        outputs_add_result(options->out, root, outputs);
    if (options->html)
        outputs_add_page(job, root, runs, outputs);
    json_decref(root);
}

/* That prices alone, or the paper's rule alone, miss the optimum is a finding and no failure. */
static Status overall_status(const Run *runs, int count)
{
    for (const Run *run = runs; run < runs + count; run++)
        if (run->result.status != STATUS_OK && run->result.status != STATUS_INCOHERENT)
            return run->result.status;
    return STATUS_OK;
}

static Status work(Job *job, Buffer *output)
{
    int wanted = 0, count = 0;
    Settings *variants = list_variants(job->options, &wanted);
    Run *runs = NEW(Run, wanted);
    Outputs outputs = {0};
    for (; count < wanted && job->failure == STATUS_OK && !job->transport.broken; count++)
        runs[count] = run_variant(job, variants[count], count, &outputs);
    if (job->transport.rank == 0 && job->failure == STATUS_OK && count > 0)
        present(job, runs, count, &outputs, output);
    outputs_publish(job, &outputs);
    Status status = count > 0 ? overall_status(runs, count) : STATUS_LIMIT;
    for (int r = 0; r < count; r++)
        run_free(&runs[r]);
    free(runs);
    free(variants);
    return status;
}

/* Each run gets a run folder of its own, within the comparison's. */
Status command_compare(const Options *options, Buffer *output, Error *error)
{
    int count = 0;
    Settings *variants = list_variants(options, &count);
    Names folders = {0};
    for (int v = 0; options->out && v < count; v++) {
        char *label = run_label(&variants[v]), *folder = path_join(options->out, label);
        names_add(&folders, word_of(folder));
        free(folder);
        free(label);
    }
    free(variants);
    return solve_with(options, folders, work, output, error);
}
