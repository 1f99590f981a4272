#include "runtime/experiment.h"
#include "runtime/rivalry.h"

#define DEFAULT_TOLERANCE 1e-3

static Settings settings_for(const Options *options, Method method)
{
    Options narrowed = *options;
    narrowed.method = (int)method;
    Settings settings = options_settings(&narrowed);
    settings.simulation =
        (Simulation){true,
                     options->periods == UNSET ? 0 : options->periods,
                     larger(options->shock, 0),
                     options->seed == UNSET ? 1 : options->seed,
                     options->replan == UNSET ? REPLAN_ON_MISS : (Replan)options->replan,
                     options->tolerance < 0 ? DEFAULT_TOLERANCE : options->tolerance};
    return settings;
}

int experiment_methods(const Options *options, Settings *settings)
{
    int count = 0;
    for (int method = 0; method < METHOD_COUNT; method++)
        if (options_allow_method(options, (Method)method) &&
            (method != METHOD_DANTZIG_WOLFE || options->central != CENTRAL_INFORMED))
            settings[count++] = settings_for(options, (Method)method);
    return count;
}

/* The observer replans in every period, by the cheapest way that proves an optimum. */
static Run observe(Job *job)
{
    Settings settings = settings_for(job->options, METHOD_DANTZIG_WOLFE);
    settings.central = CENTRAL_BLIND;
    settings.discovery = DISCOVERY_AUTO;
    settings.max_rounds = 0;
    settings.simulation.replan = REPLAN_ALWAYS;
    return host_run(job, (Request){settings});
}

void experiment_run(Job *job, Request request, Experiment *experiment)
{
    Settings methods[METHOD_COUNT];
    int wanted = experiment_methods(job->options, methods);
    *experiment = (Experiment){0};
    if (job->transport.rank == 0)
        input_load_schedule(&job->input, job->error);
    if (job_agree(job))
        experiment->observer = observe(job);
    Rivalry rivalry = {0};
    rivalry_note(job, &experiment->observer, &rivalry);
    while (experiment->count < wanted && job->failure == STATUS_OK && !job_is_stopped(job) &&
           !job->transport.broken) {
        job_restart_clock(job);
        request.settings = methods[experiment->count];
        if (wanted > 1) /* a method that was asked for by name may take its time */
            rivalry_admits(&rivalry, &request.settings);
        Run *run = &experiment->runs[experiment->count++];
        *run = host_run(job, request);
        run->observer = &experiment->observer;
    }
}

/* That prices alone miss even the first plan is a finding, and no failure. */
Status experiment_status(const Experiment *experiment)
{
    for (const Run *run = experiment->runs; run < experiment->runs + experiment->count; run++)
        if (run->result.status != STATUS_OK && run->result.status != STATUS_INCOHERENT &&
            !run->result.stopped)
            return run->result.status;
    return experiment->count > 0 ? STATUS_OK : STATUS_LIMIT;
}

void experiment_free(Experiment *experiment)
{
    for (int r = 0; r < experiment->count; r++)
        run_free(&experiment->runs[r]);
    run_free(&experiment->observer);
}
