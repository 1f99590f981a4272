#include "runtime/placement.h"

#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/input/formats/text.h"
#include "common/model/serial.h"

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

void job_read_order(Job *job)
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
    for (int d = 0; d < count; d++) {
        const Program *program = &job->input.parts[d]->model.program;
        sizes[d] = (Entry){d, 1 + program->entry_count + program->column_count};
    }
    sparse_rank(&(Sparse){count, sizes});
    for (int k = 0; k < count; k++) {
        int idlest = ranks - 1;
        for (int rank = ranks - 2; rank >= 0; rank--)
            if (load[rank] < load[idlest])
                idlest = rank;
        load[idlest] += sizes[k].value;
        job->rank_of[sizes[k].index + 1] = idlest;
    }
    free(sizes);
    free(load);
}

/* Division j gets rank j if there are enough. If not, a firm's divisions are dealt out in turn, and
 * kept off the central unit's rank. Rank 0 has seen a whole model anyway, so there it works too. */
static void place_parties(Job *job)
{
    int count = job->parties - 1, others = job->transport.size - 1;
    if (job->input.kind == INPUT_WHOLE && others < count) {
        place_by_size(job);
        return;
    }
    for (int d = 0; others > 0 && d < count; d++)
        job->rank_of[d + 1] = 1 + d % others;
}

static void deal_parts(Job *job)
{
    Transport *transport = &job->transport;
    Buffer *shares = NEW(Buffer, transport->size), mine = {0};
    for (int d = 0; transport->rank == 0 && d < job->parties - 1; d++) {
        if (job->rank_of[d + 1] != 0) {
            serial_put_part(&shares[job->rank_of[d + 1]], job->input.parts[d]);
            input_drop_part(&job->input, d);
        }
    }
    if (transport_scatter(transport, shares, &mine, job_patience(job))) {
        const char *at = mine.data;
        for (int d = 0; transport->rank != 0 && d < job->parties - 1; d++)
            if (job->rank_of[d + 1] == transport->rank)
                input_keep_part(&job->input, d, serial_take_part(&at));
        buffer_free(&mine);
    }
    for (int rank = 0; rank < transport->size; rank++)
        buffer_free(&shares[rank]);
    free(shares);
}

/* The central unit's roster is all that the ranks brought, in their order. Fills rank_of. */
static void muster(Job *job)
{
    Firm *firm = &job->input.firm;
    Buffer mine = {0}, all = {0};
    serial_put_names(&mine, &firm->divisions);
    bool heard = transport_gather(&job->transport, mine.data, mine.size, &all, job_patience(job));
    names_free(&firm->divisions);
    APPEND(job->rank_of, job->parties, 0);
    const char *at = all.data;
    for (int rank = 0; heard && job->transport.rank == 0 && rank < job->transport.size; rank++) {
        Names names = serial_take_names(&at);
        for (int i = 0; i < names.count; i++) {
            if (names_find_any_case(&firm->divisions, word_of(names_get(&names, i))) >= 0)
                error_set(job->error, STATUS_INPUT, "two ranks bring a division named %s",
                          names_get(&names, i));
            names_add(&firm->divisions, word_of(names_get(&names, i)));
            names_add(&firm->files, word_of(""));
            APPEND(job->rank_of, job->parties, rank);
        }
        names_free(&names);
    }
    if (job->transport.rank == 0 && firm->divisions.count == 0)
        error_set(job->error, STATUS_INPUT, "the firm has no divisions");
    buffer_free(&mine);
    buffer_free(&all);
}

/* The parts that this rank brought get their numbers in the whole firm. */
static void renumber_parts(Job *job)
{
    Input *input = &job->input;
    Part **own = input->parts;
    input->parts = NULL;
    input->part_count = 0;
    for (int d = 0, next = 0; d < job->parties - 1; d++)
        APPEND(input->parts, input->part_count,
               job->rank_of[d + 1] == job->transport.rank ? own[next++] : NULL);
    free((void *)own);
}

static void share_placement(Job *job)
{
    Transport *transport = &job->transport;
    if (job->input.kind == INPUT_BROUGHT)
        muster(job);
    job->parties = job->input.firm.divisions.count + 1;
    transport_broadcast(transport, &job->parties, 1, job_patience(job));
    if (job->input.kind != INPUT_BROUGHT || transport->rank != 0) {
        free(job->rank_of);
        job->rank_of = NEW(int, job->parties);
        if (transport->rank == 0)
            place_parties(job);
    }
    transport_broadcast(transport, job->rank_of, job->parties, job_patience(job));
}

bool job_prepare(Job *job)
{
    Transport *transport = &job->transport;
    Input *input = &job->input;
    int kind = (int)input->kind;
    transport_broadcast(transport, &kind, 1, job_patience(job));
    if (kind != INPUT_NONE && (kind == INPUT_BROUGHT) != (input->kind == INPUT_BROUGHT))
        error_set(job->error, STATUS_INPUT, "some ranks built their firm, and some read one");
    if (!job_agree(job))
        return false;
    input->kind = (InputKind)kind;
    transport_broadcast_bytes(transport, &input->budget, sizeof input->budget, job_patience(job));
    transport_broadcast_bytes(transport, &input->entries, sizeof input->entries, job_patience(job));
    if (kind == INPUT_FOLDER && !input->folder)
        input->folder = input_firm_folder(job->options->subject);
    share_placement(job);
    if (kind == INPUT_BROUGHT && !transport->broken)
        renumber_parts(job);
    if (kind == INPUT_WHOLE && transport->size > 1)
        deal_parts(job);
    if (transport->rank == 0 && job->options->order && !job->order)
        job_read_order(job);
    job->one_host = transport_on_one_host(transport, job_patience(job));
    if (transport->broken)
        error_set(job->error, STATUS_LIMIT,
                  "the time limit passed while the ranks were reading the model");
    return job_agree(job);
}

void job_place_apart(Job *job)
{
    job->parties = job->transport.size;
    job->rank_of = NEW(int, job->parties);
    for (int party = 0; party < job->parties; party++)
        job->rank_of[party] = party;
}

bool job_fall_back(Job *job)
{
    Input uncut = job->input.uncut ? *job->input.uncut : (Input){0};
    if (job->input.uncut)
        *job->input.uncut = (Input){0};
    input_free(&job->input);
    job->input = uncut;
    return job_prepare(job);
}
