#include "cli/job.h"

#include "cli/console.h"
#include "cli/launcher.h"
#include "common/clock.h"
#include "common/formats/text.h"
#include "common/memory.h"
#include "common/number.h"
#include "common/random.h"

#include <sched.h>

enum { MOST_OWN_RANKS = 16 };

void job_restart_clock(Job *job)
{
    job->deadline =
        job->options->time_limit > 0 ? clock_now() + job->options->time_limit : INFINITY;
}

double job_patience(const Job *job)
{
    return larger(job->deadline, clock_now()) + (job->transport.rank == 0 ? 2 : 6);
}

bool job_agree(Job *job)
{
    enum { STATUSES = STATUS_LIMIT + 1 };
    Transport *transport = &job->transport;
    if (job->failure != STATUS_OK)
        return false;
    int none = transport->size * STATUSES;
    int mine = job->error->status ? transport->rank * STATUSES + (int)job->error->status : none;
    int first = mine;
    transport_least(transport, &first, job_patience(job));
    console_warnings(job->error);
    if (first == mine && mine != none)
        console_error(job->error);
    job->failure = (Status)(first % STATUSES);
    job->error->status = STATUS_OK;
    return job->failure == STATUS_OK;
}

/* A division may be given by its name or, failing that, by its number. */
static bool add_to_order(Job *job, Word word, int place, bool *placed)
{
    Names *divisions = &job->input.firm.divisions;
    int d = names_find_any_case(divisions, word);
    if (d < 0 && number_parse_count(word, divisions->count, &d))
        d--;
    if (d < 0 || d >= divisions->count)
        return fail(job->error, STATUS_INPUT, "--order names \"%.*s\", which is not a division",
                    SHOW(word));
    if (placed[d])
        return fail(job->error, STATUS_INPUT, "--order names %s twice", names_get(divisions, d));
    placed[d] = true;
    job->order[place] = d;
    return true;
}

static void read_order(Job *job)
{
    const Names *divisions = &job->input.firm.divisions;
    bool *placed = NEW(bool, divisions->count), ok = true;
    job->order = NEW(int, divisions->count);
    const char *rest = job->options->order;
    for (int place = 0; ok && *rest; place++) {
        int length = (int)strcspn(rest, ",");
        ok = add_to_order(job, word_trim((Word){rest, length}), place, placed);
        rest += length + (rest[length] == ',');
    }
    for (int d = 0; ok && d < divisions->count; d++)
        ok = placed[d] ||
             fail(job->error, STATUS_INPUT, "--order leaves out %s", names_get(divisions, d));
    free(placed);
}

/* The largest division first, each to the rank with the least to do. */
static void place_by_size(Job *job)
{
    int count = job->parties - 1, ranks = job->transport.size;
    Entry *sizes = NEW(Entry, count);
    double *load = NEW(double, ranks);
    for (int d = 0; d < count; d++)
        sizes[d] = (Entry){d, 1 + split_size(job->input.split, d)};
    sparse_rank(&(Sparse){count, sizes});
    for (int k = 0; k < count; k++) {
        int idlest = ranks - 1;
        for (int rank = ranks - 2; rank >= 0; rank--)
            idlest = load[rank] < load[idlest] ? rank : idlest;
        load[idlest] += sizes[k].value;
        job->rank_of[sizes[k].index + 1] = idlest;
    }
    free(sizes);
    free(load);
}

/* Division j gets rank j if there are enough. If not, a firm's divisions are dealt out in turn, and
 * kept off the central unit's rank. A whole model is on every rank anyway, so there rank 0 works
 * too. */
static void place_parties(Job *job)
{
    int count = job->parties - 1, others = job->transport.size - 1;
    if (job->input.split && others < count) {
        place_by_size(job);
        return;
    }
    for (int d = 0; others > 0 && d < count; d++)
        job->rank_of[d + 1] = 1 + d % others;
}

static void load(Job *job)
{
    const Options *options = job->options;
    bool central = job->transport.rank == 0;
    bool loaded = input_load(options, central, &job->input, job->error);
    if (!central) { /* rank 0 has read the same, and gives the warnings */
        job->error->warnings[0] = '\0';
        job->error->unshown = 0;
        return;
    }
    if (options->ranks != UNSET && options->ranks != job->transport.size)
        warn(job->error, "--ranks %d does not apply, and the run has %d", options->ranks,
             job->transport.size);
    if (loaded && input_announce(options, &job->input, job->error) && options->order)
        read_order(job);
}

/* Each rank cuts a whole model for itself, so they had better all have read the same. */
static bool read_alike(Job *job)
{
    const Input *input = &job->input;
    const Program *program = &input->model.program;
    Random digest = {(uint64_t)program->entry_count};
    for (int i = 0; i < program->row_count; i++)
        digest.state = random_next(&digest) + (uint64_t)input->blocks.of_row[i];
    int mine = (int)(digest.state >> 33), first = mine;
    return !transport_broadcast(&job->transport, &first, 1, job_patience(job)) || first == mine;
}

static bool prepare(Job *job)
{
    Transport *transport = &job->transport;
    load(job);
    if (!job_agree(job))
        return false;
    job->parties = job->input.firm.divisions.count + 1;
    transport_broadcast(transport, &job->parties, 1, job_patience(job));
    job->rank_of = NEW(int, job->parties);
    if (transport->rank == 0)
        place_parties(job);
    transport_broadcast(transport, job->rank_of, job->parties, job_patience(job));
    if (!read_alike(job))
        error_set_at(job->error, job->options->subject, 0,
                     "rank %d finds another model here than rank 0 does", transport->rank);
    job->one_host = transport_on_one_host(transport, job_patience(job));
    if (transport->broken)
        error_set(job->error, STATUS_LIMIT,
                  "the time limit passed while the ranks were reading the model");
    return job_agree(job);
}

static int default_ranks(const Options *options, Error *error)
{
    Error quiet = {0}; /* the ranks will read again, and warn then */
    int divisions = input_count_divisions(options, &quiet);
    if (quiet.status != STATUS_OK)
        *error = quiet;
    cpu_set_t cores;
    int workers = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
    workers = workers < MOST_OWN_RANKS ? workers : MOST_OWN_RANKS;
    if (divisions <= MOST_OWN_RANKS)
        return 1 + divisions;
    return workers + (workers == 1 || input_is_firm(options));
}

/* Only rank 0 speaks for the job, unless another rank is left without it. */
static Status finish(Job *job, Status status)
{
    Transport *transport = &job->transport;
    if (transport->rank == 0 && launcher_is_present()) {
        bool handed = launcher_hand_over(status, job->output, job->error);
        buffer_free(job->output);
        status = handed ? STATUS_OK : STATUS_INTERNAL;
        if (transport->broken)
            launcher_end_job();
    } else if (transport->rank != 0) {
        status = transport->broken ? STATUS_LIMIT : STATUS_OK;
    }
    transport_close(transport);
    input_free(&job->input);
    free(job->rank_of);
    free(job->order);
    return status;
}

Status job_main(const Options *options, Status (*work)(Job *job), Buffer *output, Error *error)
{
    bool launched = transport_was_launched();
    if (!launched && input_is_rereadable(options)) {
        int ranks = options->ranks != UNSET ? options->ranks : default_ranks(options, error);
        if (error->status != STATUS_OK)
            return error->status;
        if (ranks > 1)
            return launcher_run(options->argv, ranks, output, error);
    }
    launcher_attach();
    Job job = {.options = options,
               .transport = transport_open(launched),
               .error = error,
               .output = output};
    job_restart_clock(&job);
    Status status = prepare(&job) ? work(&job) : STATUS_OK;
    return finish(&job, job.failure != STATUS_OK ? job.failure : status);
}
