/* hierplan compare */
#include "cli/commands.h"
#include "cli/series.h"
#include "cli/solving.h"
#include "common/memory.h"
#include "report/comparison.h"
#include "runtime/host.h"
#include "runtime/outputs.h"
#include "runtime/placement.h"
#include "runtime/rivalry.h"

#include <stdio.h>

typedef struct {
    Settings *variants;
    int count;
    json_t *list; /* of all runs so far */
    Table table;
    Status status;
} Comparison;

static bool allows(int option, unsigned choice)
{
    return option == UNSET || option == (int)choice;
}

/* --ties and --route narrow the hierarchical runs. Minor variants run only if --ties asks for them.
 * --settled and --remainders hold for all, so then they need no rows of their own. */
static bool is_wanted(const Options *options, const Variant *v)
{
    bool extra = v->settled != SETTLED_BY_PLAN || v->remainders != REMAINDERS_OPEN;
    return options_allow_method(options, v->method) && allows(options->central, v->central) &&
           (v->method != METHOD_HIERARCHICAL ||
            (allows(options->ties, v->ties) && allows(options->route, v->route) &&
             (!v->minor || options->ties != UNSET) &&
             (!extra || (options->settled == UNSET && options->remainders == UNSET))));
}

static Settings settings_of(Options options, const Variant *v)
{
    options.method = (int)v->method;
    options.central = (int)v->central;
    options.ties = (int)v->ties;
    options.route = (int)v->route;
    options.settled = options.settled == UNSET ? (int)v->settled : options.settled;
    options.remainders = options.remainders == UNSET ? (int)v->remainders : options.remainders;
    if (options.discovery != DISCOVERY_DANTZIG_WOLFE)
        options.discovery = DISCOVERY_AUTO;
    return options_settings(&options);
}

/* Adds a row with this discovery for each of the first `listed` that starts a method. */
static void add_discovery(DiscoveryKind kind, int listed, Settings **list, int *count)
{
    for (int v = 0; v < listed; v++) {
        Settings other = (*list)[v];
        bool starts_method = v == 0 || other.method != (*list)[v - 1].method;
        bool suits = other.method != METHOD_DANTZIG_WOLFE || kind == DISCOVERY_BALAS;
        other.discovery = kind;
        other.is_rival = kind == DISCOVERY_DANTZIG_WOLFE;
        if (other.central == CENTRAL_BLIND && starts_method && suits)
            APPEND(*list, *count, other);
    }
}

/* Column generation's own rows run only where the others chose another discovery. The caller frees
 * the list. */
static Settings *list_variants(const Options *options, int *count)
{
    Settings *list = NULL;
    for (const Variant *v = all_variants; v < all_variants + variant_count; v++)
        if (is_wanted(options, v))
            APPEND(list, *count, settings_of(*options, v));
    int listed = *count;
    if (options->discovery != DISCOVERY_DANTZIG_WOLFE)
        add_discovery(DISCOVERY_DANTZIG_WOLFE, listed, &list, count);
    if (options->discovery > DISCOVERY_DANTZIG_WOLFE)
        add_discovery((DiscoveryKind)options->discovery, listed, &list, count);
    return list;
}

static Run run_variant(Job *job, Settings settings, int number, Outputs *outputs)
{
    const Options *options = job->options;
    bool replayed = options->html != NULL;
    job_restart_clock(job);
    Run run =
        host_run(job, (Request){settings, options->trace, options->out || replayed, replayed});
    if (job->failure != STATUS_OK)
        return run;
    if (options->out)
        outputs_add_run(job, &run, names_get(&job->folders, number), outputs);
    char *label = run_label(&settings);
    if (job->transport.rank == 0 && !options->quiet)
        fprintf(stderr, "%s: %s\n", label, run_outcome(&run));
    free(label);
    return run;
}

static json_t *comparison_json(const Comparison *comparison)
{
    return json_pack("{si sO}", "format", RESULT_FORMAT, "runs", comparison->list);
}

/* That prices alone, or the paper's rule alone, miss the optimum is a finding and no failure. So is
 * a discovery that spent its budget. */
static void take_runs(Job *job, const Run *runs, int count, Comparison *comparison,
                      Outputs *outputs, Buffer *output)
{
    const Options *options = job->options;
    for (const Run *run = runs; run < runs + count; run++) {
        if (options->json || options->out || options->html)
            json_array_append_new(comparison->list, run_json(run));
        if (comparison->status == STATUS_OK && run->result.status != STATUS_INCOHERENT &&
            !run->result.stopped)
            comparison->status = run->result.status;
    }
    if (!options->quiet)
        fputs("\n", stderr);
    if (options->csv)
        comparison_add_figures(&comparison->table, runs, count);
    else if (!options->json &&
             (options->markdown || options->latex || options_have_series(options)))
        comparison_add_outline(&comparison->table, runs, count);
    else if (!options->json)
        comparison_print(runs, count, output);
    json_t *root = comparison_json(comparison);
    if (options->out)
        outputs_add_result(options->out, root, outputs);
    if (options->html)
        outputs_add_page(job, root, runs, count, outputs);
    json_decref(root);
}

static void compare_on_model(Job *job, Comparison *comparison, Buffer *output)
{
    Run *runs = NEW(Run, comparison->count);
    Outputs outputs = {0};
    int count = 0;
    Rivalry rivalry = {0};
    for (int v = 0; v < comparison->count && job->failure == STATUS_OK && !job->transport.broken;
         v++) {
        Settings settings = comparison->variants[v];
        if (!rivalry_admits(&rivalry, &settings))
            continue;
        runs[count] = run_variant(job, settings, v, &outputs);
        rivalry_note(job, &runs[count++], &rivalry);
    }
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

static Status work(Job *job, Buffer *output)
{
    const Options *options = job->options;
    Comparison comparison = {.list = json_array()};
    comparison.variants = list_variants(options, &comparison.count);
    compare_on_series(job, &comparison, output);
    json_t *root = comparison_json(&comparison);
    if (options->json && job->transport.rank == 0)
        json_print(root, 4, output);
    if (comparison.table.align && (options->markdown || options->latex))
        (options->latex ? table_latex : table_markdown)(&comparison.table, output);
    else if (comparison.table.align)
        (options->csv ? table_csv : table_print)(&comparison.table, output);
    json_decref(root);
    json_decref(comparison.list);
    free(comparison.variants);
    return comparison.status;
}

/* Each run gets a run folder of its own, within the comparison's. */
Status command_compare(const Options *options, Buffer *output, Error *error)
{
    int count = 0;
    Settings *variants = list_variants(options, &count);
    Names folders = options->out ? outputs_name_folders(options->out, variants, count) : (Names){0};
    free(variants);
    return solve_with(options, folders, work, output, error);
}
