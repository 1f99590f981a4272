#include "runtime/study/variants.h"
#include "common/base/memory.h"
#include "runtime/study/rivalry.h"

static bool allows(int option, unsigned choice)
{
    return option == UNSET || option == (int)choice;
}

/* --ties and --route narrow the hierarchical runs. Minor variants run only if --ties asks for them.
 * --settled and --remainders hold for all, so then they need no rows of their own. */
static bool is_wanted(const Options *options, const Variant *v)
{
    bool extra = v->settled != SETTLED_BY_PLAN || v->remainders != REMAINDERS_OPEN;
    if (options->sealed && (v->central == CENTRAL_INFORMED || v->remainders == REMAINDERS_MASKED))
        return false; /* under seal all remainders are masked */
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
    if (options.settled == UNSET)
        options.settled = (int)v->settled;
    if (options.remainders == UNSET)
        options.remainders = (int)v->remainders;
    if (options.discovery != DISCOVERY_DANTZIG_WOLFE)
        options.discovery = DISCOVERY_AUTO;
    return options_settings(&options);
}

/* Adds a row with this discovery for each of the first `listed` that starts a method. */
static void add_discovery(DiscoveryKind kind, int listed, Settings **list, int *count)
{
    for (int v = 0; *list && v < listed; v++) {
        Settings other = (*list)[v];
        bool starts_method = v == 0 || other.method != (*list)[v - 1].method;
        bool suits =
            other.method != METHOD_DANTZIG_WOLFE ||
            (discovery_has((int)kind, GIVES_CORNERS) && discovery_has((int)kind, IS_EXTRA));
        other.discovery = kind;
        other.is_rival = kind == DISCOVERY_DANTZIG_WOLFE;
        if (other.central == CENTRAL_BLIND && starts_method && suits)
            APPEND(*list, *count, other);
    }
}

static Settings *list_methods(const Options *options, int *count)
{
    Settings *list = NULL;
    for (const Variant *v = all_variants; v < all_variants + variant_count; v++)
        if (is_wanted(options, v))
            APPEND(list, *count, settings_of(*options, v));
    int listed = *count;
    if (options->discovery != DISCOVERY_DANTZIG_WOLFE && !options->sealed)
        add_discovery(DISCOVERY_DANTZIG_WOLFE, listed, &list, count);
    if (discovery_has(options->discovery, IS_EXTRA))
        add_discovery((DiscoveryKind)options->discovery, listed, &list, count);
    return list;
}

/* A row for each rule and each discovery that was named, with the first method that the options
 * leave. */
static Settings *list_discoveries(const Options *options, int *count)
{
    Options one = *options;
    one.rule_count = 0;
    one.discovery = UNSET;
    for (int method = METHOD_PRICES; method >= 0; method--)
        if (options_allow_method(options, (Method)method))
            one.method = method;
    Settings *list = NULL;
    for (int r = 0; r < options->rule_count; r++) {
        APPEND(list, *count, options_settings(&one));
        list[*count - 1].rule = options->rules[r];
    }
    for (one.discovery = 0; discovery_names[one.discovery]; one.discovery++) {
        if (!(options->study.discoveries >> one.discovery & 1) &&
            one.discovery != options->discovery)
            continue;
        Settings settings = options_settings(&one);
        settings.is_rival = one.discovery == DISCOVERY_DANTZIG_WOLFE;
        settings.is_listed = true;
        if (one.method != METHOD_DANTZIG_WOLFE || (int)settings.discovery == one.discovery)
            APPEND(list, *count, settings);
    }
    return list;
}

/* A method's name stands for its first row. */
static void keep_only(const char *wanted, Settings *list, int *count)
{
    bool *kept = NEW(bool, *count);
    for (const char *rest = wanted; *rest; rest += strspn(rest, ", ")) {
        char *name = string_slice(rest, strcspn(rest, ", "));
        for (int v = 0, found = 0; v < *count && !found; v++) {
            char *label = run_label(&list[v]);
            found = strcmp(label, name) == 0 || strcmp(method_names[list[v].method], name) == 0;
            kept[v] |= found;
            list[v].is_listed |= found;
            free(label);
        }
        rest += strlen(name);
        free(name);
    }
    int all = *count;
    *count = 0;
    for (int v = 0; v < all; v++)
        if (kept[v])
            list[(*count)++] = list[v];
    free(kept);
}

/* With --claim, each row comes twice: honest, and then with the claim. */
Settings *variants_list(const Options *options, int *count)
{
    Options honest = *options;
    honest.claim = NULL;
    honest.gap = UNSET;
    int listed = 0;
    bool names_discoveries = options->study.discoveries != 0 || options->rule_count > 0;
    Settings *rows = (names_discoveries ? list_discoveries : list_methods)(&honest, &listed),
             *list = NULL;
    if (options->study.only)
        keep_only(options->study.only, rows, &listed);
    for (int v = 0; v < listed; v++) {
        APPEND(list, *count, rows[v]);
        rows[v].claims = true;
        if (options->claim)
            APPEND(list, *count, rows[v]);
    }
    free(rows);
    return list;
}

Run *variants_run(Job *job, Request request, int *count)
{
    int listed = 0;
    Settings *variants = variants_list(job->options, &listed);
    Run *runs = NEW(Run, listed);
    if (listed == 0 && job->options->study.only) {
        error_set(job->error, STATUS_INPUT, "--only %.200s names no row of this comparison",
                  job->options->study.only);
        job_agree(job);
    }
    Rivalry rivalry = {0};
    for (int v = 0;
         v < listed && job->failure == STATUS_OK && !job_is_stopped(job) && !job->transport.broken;
         v++) {
        request.settings = variants[v];
        request.observes = true;
        if (!rivalry_admits(&rivalry, &request.settings))
            continue;
        job_restart_clock(job);
        Run *run = &runs[(*count)++];
        *run = host_run(job, request);
        if (job->watcher.after_variant && job->failure == STATUS_OK && job->transport.rank == 0)
            job->watcher.after_variant(job->watcher.context, run);
        rivalry_note(job, run, &rivalry);
    }
    free(variants);
    return runs;
}

Status variants_status(const Run *runs, int count)
{
    for (const Run *run = runs; run < runs + count; run++)
        if (run->result.status != STATUS_OK && run->result.status != STATUS_INCOHERENT &&
            !run->result.stopped)
            return run->result.status;
    return count > 0 ? STATUS_OK : STATUS_LIMIT;
}
