#include "tests/support/hostile.h"

#include "common/base/clock.h"
#include "common/base/memory.h"
#include "proto/net/station.h"
#include "proto/wire/codec.h"
#include "runtime/host.h"
#include "runtime/placement.h"

#include <stdio.h>

Archive hostile_record(Sample *sample, Settings settings)
{
    Options options = options_create(COMMAND_LIBRARY);
    Job job = {&options, transport_alone(), .error = &(Error){0}, .deadline = INFINITY};
    input_cut(&sample->model, &sample->blocks, &job.input);
    job_prepare(&job);
    Run run = host_run(&job, (Request){.settings = settings, .trace = true});
    Archive archive = {0};
    for (const PartyOutput *own = run.party_outputs; own < run.party_outputs + run.parties; own++)
        if (own->transcript.size > 0)
            archive_add(&archive, own->transcript.data, own->transcript.size, job.error);
    run_free(&run);
    job_close(&job);
    return archive;
}

Script script_of(const Transcript *transcript)
{
    Script script = {0};
    for (const Record *r = transcript->records; r < transcript->records + transcript->count; r++) {
        if (r->sent)
            continue;
        APPEND(script.messages, script.count, (Buffer){0});
        buffer_add(&script.messages[script.count - 1], r->bytes, r->size);
    }
    return script;
}

void script_free(Script *script)
{
    for (int k = 0; k < script->count; k++)
        buffer_free(&script->messages[k]);
    free(script->messages);
}

static double odd_number(Random *random, double old)
{
    const double odd[] = {0,    -old,  1,     -1,     2 * old, old + 1e-7,
                          1e15, -1e19, 1e300, -1e308, 1e-300,  5e-324};
    return odd[random_int(random, 0, LENGTH(odd) - 1)];
}

static void spoil_vector(Sparse *vector, Random *random)
{
    int way = vector->count == 0 ? 0 : random_int(random, 0, 4);
    int last = vector->count > 0 ? vector->entries[vector->count - 1].index : -1;
    if (way == 0)
        sparse_add(vector, last + random_int(random, 1, 3), odd_number(random, 1));
    else if (way == 1)
        vector->count = random_int(random, 0, vector->count - 1);
    for (int k = 0; way > 1 && k < vector->count; k++)
        if (way == 2 || random_int(random, 0, vector->count) <= 1)
            vector->entries[k].value = odd_number(random, vector->entries[k].value);
}

static void spoil_labels(Labels *labels, int most, Random *random)
{
    int way = labels->count == 0 ? 0 : random_int(random, 0, 2);
    int value = random_int(random, 0, most < 8 ? most : 8);
    int last = labels->count > 0 ? labels->items[labels->count - 1].index : -1;
    if (way == 0)
        labels_add(labels, last + random_int(random, 1, 2), value);
    else if (way == 1)
        labels->count--;
    else
        labels->items[random_int(random, 0, labels->count - 1)].value = value;
}

static void spoil_proposals(Proposals *list, Random *random)
{
    int way = list->count == 0 ? 0 : random_int(random, 0, 4);
    Proposal *one = way == 0 ? NULL : &list->items[random_int(random, 0, list->count - 1)];
    if (way == 0)
        APPEND(list->items, list->count,
               (Proposal){.ray = random_int(random, 0, 1), .cost = odd_number(random, 1)});
    else if (way == 1)
        proposal_free(&list->items[--list->count]);
    else if (way == 2)
        one->ray = !one->ray;
    else if (way == 3)
        one->cost = odd_number(random, one->cost);
    else
        spoil_vector(&one->use, random);
}

static void spoil_field(Message *message, Random *random)
{
    const Field *fields = message_schemas[message->type].fields;
    int count = 0;
    while (fields[count].name)
        count++;
    const Field *field = &fields[count > 0 ? random_int(random, 0, count - 1) : 0];
    void *value = (char *)message + field->offset;
    if (!field->name)
        return;
    if (field->kind == FIELD_COUNT)
        *(int *)value = random_int(random, 0, 9) == 0
                            ? field->most
                            : random_int(random, 0, 8) % (field->most < 9 ? field->most + 1 : 9);
    else if (field->kind == FIELD_REAL)
        *(double *)value = odd_number(random, *(double *)value);
    else if (field->kind == FIELD_VECTOR)
        spoil_vector(value, random);
    else if (field->kind == FIELD_LABELS)
        spoil_labels(value, field->most, random);
    else if (field->kind == FIELD_PROPOSALS)
        spoil_proposals(value, random);
    else if (field->kind == FIELD_BYTES)
        ((Buffer *)value)->size /= 2;
}

static void add_amounts(Buffer *to, const Buffer *more)
{
    for (size_t at = 0; at + FIXED_BYTES <= to->size && to->size == more->size; at += FIXED_BYTES) {
        unsigned char *bytes = (unsigned char *)to->data + at;
        fixed_write(
            fixed_add(fixed_read(bytes), fixed_read((const unsigned char *)more->data + at)),
            bytes);
    }
}

/* A division that lies: it adds a term without masks, whose own check holds. */
static void lie_in_term(Message *message, const Transcript *central, Random *random)
{
    Message pairing = {0};
    for (int r = 0;
         r < central->count && (pairing.type != MESSAGE_PAIRING || pairing.to != message->from);
         r++) {
        message_free(&pairing);
        pairing = transcript_message(central, r);
    }
    Masks masks = {0};
    Figures lie = {.with_use = message->term.with_use, .doubt = random_int(random, 0, 1)};
    lie.tallies[random_int(random, 1, TALLY_COUNT - 1)] = random_int(random, 0, 1) * INT32_MAX;
    for (int k = 0; k < term_columns(&message->term); k++) {
        APPEND(lie.columns.items, lie.columns.count, (Proposal){.cost = odd_number(random, 1)});
        spoil_vector(&lie.columns.items[k].use, random);
    }
    Pairing alone = {.numbers = pairing.pairing.numbers};
    if (pairing.type == MESSAGE_PAIRING && lie.columns.count >= lie.with_use &&
        masks_open(&alone, &(KeyPair){0}, message->from, alone.numbers.count, &masks)) {
        Message more = {MESSAGE_TERM, .term = masks_seal(&masks, 0, &lie)};
        add_amounts(&message->term.uses, &more.term.uses);
        add_amounts(&message->term.totals, &more.term.totals);
        message_free(&more);
    }
    masks_free(&masks);
    proposals_free(&lie.columns);
    message_free(&pairing);
}

static void spoil_content(Buffer *bytes, const Transcript *transcript, bool retype, Random *random)
{
    Message message;
    if (!message_decode(bytes->data, bytes->size, &message, &(Error){0}))
        return;
    if (retype) {
        Message other = {(MessageType)random_int(random, 0, MESSAGE_TYPE_COUNT - 1), message.from,
                         message.to};
        message_free(&message);
        message = other;
    }
    bool is_term = message.type == MESSAGE_TERM || message.type == MESSAGE_REPORT_TERM;
    if (is_term && random_int(random, 0, 3) > 0)
        lie_in_term(&message, transcript, random);
    else
        spoil_field(&message, random);
    buffer_free(bytes);
    message_encode(&message, bytes);
    message_free(&message);
}

void script_spoil(Script *script, const Transcript *transcript, Random *random)
{
    Buffer *one = &script->messages[random_int(random, 0, script->count - 1)],
           *other = &script->messages[random_int(random, 0, script->count - 1)], copy = {0};
    buffer_add(&copy, other->data, other->size);
    int way = random_int(random, 0, 11);
    if (way == 0) {
        unsigned char *bytes = (unsigned char *)one->data;
        int place = random_int(random, 0, (int)one->size - 1);
        bytes[place] = (unsigned char)(bytes[place] ^ (1U << random_int(random, 0, 6)));
    } else if (way == 1) { /* one takes the other's place, and the other comes twice */
        Buffer old = *one;
        *one = copy;
        copy = old;
    } else if (way == 2) {
        Buffer old = *one;
        *one = *other;
        *other = old;
    } else {
        spoil_content(one, transcript, way == 3, random);
    }
    buffer_free(&copy);
}

typedef struct {
    Script *script;
    Reaction reaction;
} Performance;

static void note_sent(Transport *transport, int rank, Buffer *bytes)
{
    (void)rank;
    ((Performance *)transport->state)->reaction.sent[message_peek_type(bytes->data, bytes->size)]++;
    buffer_free(bytes);
}

static bool recite(Transport *transport, Buffer *bytes, double deadline)
{
    (void)deadline;
    Script *script = ((Performance *)transport->state)->script;
    if (script->heard == script->count)
        return false;
    const Buffer *next = &script->messages[script->heard++];
    buffer_add(bytes, next->data, next->size);
    return true;
}

static void note_reason(void *context, const Error *error, bool speaks)
{
    Reaction *reaction = context;
    if (speaks)
        snprintf(reaction->reason, sizeof reaction->reason, "%.199s", error->text);
}

static bool gather_nothing(Job *job, const Post *post, Buffer *all)
{
    return !job || !post || !all;
}

Reaction hostile_play(Sample *sample, Settings settings, int party, Script *script)
{
    enum { SECONDS = 20 };
    static const Carrier carrier = {.next_run = station_do_nothing,
                                    .send = note_sent,
                                    .flush = station_do_nothing,
                                    .receive = recite,
                                    .close = station_do_nothing};
    Performance performance = {.script = script};
    Options options = options_create(COMMAND_LIBRARY);
    Job job = {.options = &options,
               .transport = {.rank = party,
                             .size = sample->blocks.names.count + 1,
                             .carrier = &carrier,
                             .state = &performance},
               .watcher = {.hear = note_reason, .context = &performance.reaction},
               .error = &(Error){0},
               .deadline = clock_now() + SECONDS,
               .gather_events = gather_nothing};
    input_cut(&sample->model, &sample->blocks, &job.input);
    job_place_apart(&job);
    Run run = host_run(&job, (Request){.settings = settings, .trace = true, .keep_margins = true});
    performance.reaction.status = job.failure != STATUS_OK ? job.failure : run.result.status;
    if (job.failure == STATUS_OK && party == CENTRAL) {
        Buffer text = {0};
        run_print(&run, false, &text);
        json_decref(run_json(&run));
        buffer_free(&text);
    }
    run_free(&run);
    job_close(&job);
    return performance.reaction;
}
