#include "runtime/study/experiment.h"
#include "common/base/memory.h"
#include "runtime/study/rivalry.h"
#include "runtime/study/variants.h"

static Settings settings_for(const Options *options, Method method, Repair repair)
{
    Options narrowed = *options;
    narrowed.method = (int)method;
    Settings settings = options_settings(&narrowed);
    Options all = options_completed(options);
    settings.simulation = (Simulation){.on = true,
                                       .periods = all.simulation.periods,
                                       .shock = larger(all.simulation.shock, 0),
                                       .seed = all.seed,
                                       .replan = (Replan)all.simulation.replan,
                                       .tolerance = all.simulation.tolerance,
                                       .repair = repair,
                                       .shock_on = all.simulation.shock_on,
                                       .penalty = all.simulation.penalty};
    return settings;
}

/* One method runs as it was asked to. Among several, the repaired runs come after the plain ones.
 */
int experiment_methods(const Options *options, Settings *settings)
{
    bool laps = options->simulation.repair == REPAIR_LAP;
    int count = 0;
    for (Method method = 0; method <= METHOD_PRICES; method++) {
        bool possible = method != METHOD_DANTZIG_WOLFE || options->central != CENTRAL_INFORMED;
        if (possible && options_allow_method(options, method) &&
            (!laps || options->method == UNSET))
            settings[count++] = settings_for(options, method, REPAIR_NONE);
    }
    static const Method repairable[] = {METHOD_HIERARCHICAL, METHOD_GOALS};
    for (int k = 0; laps && k < LENGTH(repairable); k++)
        if (options_allow_method(options, repairable[k]))
            settings[count++] = settings_for(options, repairable[k], REPAIR_LAP);
    return count;
}

/* The observer replans in every period, by the cheapest way that proves an optimum. */
static Run observe(Job *job)
{
    Settings settings = settings_for(job->options, METHOD_DANTZIG_WOLFE, REPAIR_NONE);
    settings.central = CENTRAL_BLIND;
    settings.discovery = DISCOVERY_AUTO;
    settings.max_rounds = 0;
    settings.simulation.replan = REPLAN_ALWAYS;
    return host_run(job, (Request){settings});
}

void experiment_run(Job *job, Request request, Experiment *experiment)
{
    Settings methods[MOST_SIMULATED];
    int wanted = experiment_methods(job->options, methods);
    *experiment = (Experiment){0};
    job->input.schedule = options_schedule(job->options);
    if (job->options->simulation.period != UNSET)
        error_set(job->error, STATUS_INPUT,
                  "a simulation lives through all periods, so it takes no --period");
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

Status experiment_status(const Experiment *experiment)
{
    return variants_status(experiment->runs, experiment->count);
}

void experiment_free(Experiment *experiment)
{
    for (int r = 0; r < experiment->count; r++)
        run_free(&experiment->runs[r]);
    run_free(&experiment->observer);
}
