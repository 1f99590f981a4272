#include "cli/solving.h"

#include "cli/console.h"
#include "cli/launcher.h"
#include "cli/loading.h"
#include "cli/series.h"
#include "common/base/clock.h"
#include "common/base/files.h"
#include "common/base/memory.h"
#include "proto/transport_mpi.h"
#include "runtime/placement.h"

#include <sched.h>
#include <stdio.h>

/* Beyond this, starting a rank for each party takes longer than most runs. */
enum { MOST_OWN_RANKS = 16, FEW_PARTIES = 5, LARGE_MODEL = 20000 };

/* Of a series, the first model. */
static bool load_first(Job *job)
{
    const Options *options = job->options;
    if (!options_have_series(options))
        return load_input(options, &job->folders, &job->input, job->error);
    Series series = {0};
    bool ok = series_list(options, &series, job->error) &&
              series_load(&series, options, 0, &job->input, job->error);
    series_free(&series);
    return ok;
}

/* A whole model hides nothing from the ranks, so there a rank for each party is only for show. It
 * is not worth its start on a large model, nor on blocks that the user never named. */
static int default_ranks(const Options *options, const Input *input)
{
    cpu_set_t cores;
    int workers = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
    int parties = 1 + input->firm.divisions.count;
    workers = workers < MOST_OWN_RANKS ? workers : MOST_OWN_RANKS;
    bool chosen = !options->input.dec && !options->input.pattern && options->divisions == UNSET;
    bool for_speed = input->kind == INPUT_WHOLE &&
                     (input->entries > LARGE_MODEL || (chosen && parties > FEW_PARTIES));
    if (parties <= MOST_OWN_RANKS + 1 && !for_speed)
        return parties;
    workers += workers == 1 || input->kind == INPUT_FOLDER;
    return workers < parties ? workers : parties;
}

/* A whole model is read and cut once, here, and handed down to rank 0. */
static Status launch(Job *job, int ranks, Buffer *output)
{
    Buffer serialised = {0};
    if (job->input.kind == INPUT_WHOLE) {
        input_pack(&job->input, &serialised);
        console_warnings(job->error);
    }
    error_forget_warnings(job->error); /* rank 0 reads a firm again, and warns then */
    input_free(&job->input);
    return launcher_run(job->options->argv, ranks, &serialised, job->deadline, output, job->error);
}

static void load_on_rank_0(Job *job)
{
    Buffer serialised = {0};
    if (launcher_is_present() && launcher_take_input(&serialised, job->error) &&
        serialised.size > 0)
        input_unpack(&(const char *){serialised.data}, &job->input);
    else if (job->error->status == STATUS_OK)
        load_first(job);
    buffer_free(&serialised);
}

static void warn_of_idle_options(const Job *job)
{
    const Options *options = job->options;
    if (options->ranks != UNSET && options->ranks != job->transport.size)
        warn(job->error, "--ranks %d does not apply, and the run has %d", options->ranks,
             job->transport.size);
    if (!options_have_turns(options) && (options->ties != UNSET || options->route != UNSET ||
                                         options->settled != UNSET || options->remainders != UNSET))
        warn(job->error,
             "--ties, --route, --settled and --remainders have no effect: --method %s has no turns "
             "and no remainders",
             method_names[options->method]);
}

/* Only rank 0 speaks for the job, unless another rank is left without it. */
static Status finish(Job *job, Status status, Buffer *output)
{
    Transport *transport = &job->transport;
    if (transport->rank == 0 && launcher_is_present()) {
        bool handed = launcher_hand_over(status, output, job->error);
        buffer_free(output);
        if (transport->broken)
            launcher_end_job();
        return handed ? STATUS_OK : STATUS_INTERNAL;
    }
    if (transport->rank != 0)
        return transport->broken ? STATUS_LIMIT : STATUS_OK;
    return status;
}

static Status work_on_rank(Job *job, Work *work, Buffer *output)
{
    if (job->transport.rank == 0) {
        if (job->input.kind == INPUT_NONE)
            load_on_rank_0(job);
        warn_of_idle_options(job);
    }
    Status status = job_prepare(job) ? work(job, output) : STATUS_OK;
    if (!job_agree(job))
        buffer_free(output);
    return finish(job, job->failure != STATUS_OK ? job->failure : status, output);
}

static Status start(Job *job, int launched, Work *work, Buffer *output)
{
    const Options *options = job->options;
    if (launched > job->transport.size) {
        error_set(job->error, STATUS_INPUT,
                  "the launcher started %d processes, but they do not form one MPI world; use Open "
                  "MPI's mpirun, or srun --mpi=pmix",
                  launched);
        return STATUS_INPUT;
    }
    if (mpi_was_launched())
        return work_on_rank(job, work, output);
    if (!load_first(job))
        return job->error->status;
    int ranks = options->ranks != UNSET ? options->ranks : default_ranks(options, &job->input);
    return ranks > 1 ? launch(job, ranks, output) : work_on_rank(job, work, output);
}

Status solve_with(const Options *options, Names folders, Work *work, Buffer *output, Error *error)
{
    launcher_attach();
    int launched = mpi_launched_size();
    Job job = {.options = options,
               .transport = mpi_was_launched() ? mpi_transport_start() : transport_alone(),
               .watcher = {.hear = console_hear},
               .error = error,
               .folders = folders};
    job_restart_clock(&job);
    if (launcher_is_present())
        job.deadline = launcher_deadline();
    Status status = start(&job, launched, work, output);
    job_close(&job);
    return status;
}
