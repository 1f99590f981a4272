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

Settings *variants_list(const Options *options, int *count)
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

Run *variants_run(Job *job, Request request, int *count)
{
    int listed = 0;
    Settings *variants = variants_list(job->options, &listed);
    Run *runs = NEW(Run, listed);
    Rivalry rivalry = {0};
    for (int v = 0;
         v < listed && job->failure == STATUS_OK && !job_is_stopped(job) && !job->transport.broken;
         v++) {
        request.settings = variants[v];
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
