/* What the audit says of every party: where it ran, and what it was told and by whom. */
#include "common/base/memory.h"
#include "common/input/firm/firm.h"
#include "proto/record/ledger.h"
#include "report/audit/auditor.h"

static char **name_parties(const Archive *archive, int parties)
{
    char **names = NEW(char *, parties);
    const Transcript *central = archive_find(archive, CENTRAL);
    for (int r = 0; central && r < central->count && r < parties - 1; r++) {
        Message message = transcript_message(central, r);
        if (message.type == MESSAGE_INVITE && message.invite.name && !names[message.to])
            names[message.to] = string_copy(message.invite.name);
        message_free(&message);
    }
    for (int party = 0; party < parties; party++) {
        const Transcript *own = archive_find(archive, party);
        if (!names[party])
            names[party] = party == CENTRAL ? string_copy(CENTRAL_NAME)
                           : own            ? string_copy(own->header.party)
                                            : string_format("division %d", party);
    }
    return names;
}

/* All of a party's messages of one type in one direction. */
typedef struct {
    Tally tally;
    Names peers;
} Correspondence;

static json_t *summarise(Correspondence by_type[MESSAGE_TYPE_COUNT], const char *peer_key, int most)
{
    json_t *list = json_array();
    for (int type = 0; type < MESSAGE_TYPE_COUNT; type++) {
        Correspondence *c = &by_type[type];
        json_t *peers = json_array();
        for (int i = 0; i < c->peers.count && i < most; i++)
            json_array_append_new(peers, json_string(names_get(&c->peers, i)));
        if (c->tally.messages > 0)
            json_array_append_new(
                list, json_pack("{ss sO si sI sI ss}", "type", message_schemas[type].name, peer_key,
                                peers, "parties", c->peers.count, "messages",
                                (json_int_t)c->tally.messages, "bytes", (json_int_t)c->tally.bytes,
                                "content", message_schemas[type].meaning));
        json_decref(peers);
        names_free(&c->peers);
    }
    return list;
}

static json_t *describe_message(const Auditor *auditor, const Message *message, Record record,
                                const Glossary *glossary)
{
    const Schema *schema = &message_schemas[message->type];
    return json_pack("{ss ss ss ss sI so}", "from", auditor->names[message->from], "to",
                     auditor->names[message->to], "type", schema->name, "phase",
                     phase_names[schema->phase], "bytes", (json_int_t)record.size, "fields",
                     decode_fields(message, glossary, auditor->scope.entries));
}

/* The term that completes a sum is listed with it. */
static void add_sum(const Auditor *auditor, SumReader *sums, const Message *message,
                    Glossary *glossary, json_t *listed)
{
    Message whole = {0};
    if (sum_reader_hear(sums, message, &whole) && whole.type == MESSAGE_JOIN)
        glossary_learn(glossary, &whole);
    if (listed && message->to == CENTRAL && whole.type != MESSAGE_INVITE)
        json_put(listed, "sum", decode_fields(&whole, glossary, auditor->scope.entries));
    message_free(&whole);
}

static void add_correspondence(const Auditor *auditor, const Transcript *transcript, json_t *entry)
{
    Correspondence tallies[2][MESSAGE_TYPE_COUNT] = {0};
    int glossary_count = transcript->header.number == CENTRAL ? auditor->parties : 1;
    Glossary *glossaries = NEW(Glossary, glossary_count);
    json_t *messages = json_array();
    SumReader sums = sum_reader_create(glossary_count); /* only the central unit hears sums */
    for (int r = 0; r < transcript->count; r++) {
        Record record = transcript->records[r];
        Message message = transcript_message(transcript, r);
        int peer = record.sent ? message.to : message.from;
        Correspondence *c = &tallies[record.sent][message.type];
        c->tally = (Tally){c->tally.messages + 1, c->tally.bytes + (long long)record.size};
        if (names_find(&c->peers, word_of(auditor->names[peer])) < 0)
            names_add(&c->peers, word_of(auditor->names[peer]));
        Glossary *glossary = &glossaries[glossary_count > 1 ? peer : 0];
        glossary_learn(glossary, &message);
        json_t *listed = NULL;
        if (transcript->count - r <= auditor->scope.messages)
            json_array_append_new(messages,
                                  listed = describe_message(auditor, &message, record, glossary));
        if (auditor->sealed && auditor->scope.messages > 0 && glossary_count > 1)
            add_sum(auditor, &sums, &message, &glossaries[CENTRAL], listed);
        message_free(&message);
    }
    json_put(entry, "told", summarise(tallies[false], "from", auditor->scope.entries));
    json_put(entry, "sent", summarise(tallies[true], "to", auditor->scope.entries));
    if (auditor->scope.messages > 0)
        json_object_set(entry, "messages", messages);
    json_decref(messages);
    for (int g = 0; g < glossary_count; g++)
        glossary_free(&glossaries[g]);
    free(glossaries);
    sum_reader_free(&sums);
}

static json_t *audit_party(const Auditor *auditor, const Transcript *transcript)
{
    const TranscriptHeader *header = &transcript->header;
    json_t *entry = json_pack("{ss si si si sb si s[] s[] s[]}", "name", header->party, "number",
                              header->number, "rank", header->rank, "housemates",
                              header->housemates, "isolated", header->isolated, "records",
                              transcript->count, "caveats", "can_deduce", "never_saw");
    if (header->housemates > 0)
        audit_say(entry, "caveats", "It shared rank %d, and so its memory, with %d other part%s.",
                  header->rank, header->housemates, header->housemates == 1 ? "y" : "ies");
    if (!header->isolated)
        audit_say(
            entry, "caveats",
            "The run was not isolated: its model was cut from a file that held the whole firm.");
    add_correspondence(auditor, transcript, entry);
    (header->number == CENTRAL ? audit_central : audit_division)(auditor, transcript, entry);
    return entry;
}

static bool is_sealed(const Transcript *transcript)
{
    Message first = transcript->count > 0 ? transcript_message(transcript, 0) : (Message){0};
    bool sealed = first.type == MESSAGE_INVITE && first.invite.sealed;
    message_free(&first);
    return sealed;
}

json_t *audit_json(const Archive *archive, AuditScope scope)
{
    Auditor auditor = {archive, scope, archive->items->header.divisions + 1};
    auditor.names = name_parties(archive, auditor.parties);
    auditor.sealed = is_sealed(archive->items);
    if (archive_find(archive, CENTRAL) && !auditor.sealed) /* sums do not show who drew what */
        auditor.exposures = find_exposures(&auditor, archive_find(archive, CENTRAL));
    json_t *parties = json_array();
    for (int i = 0; i < archive->count; i++)
        if (scope.party < 0 || scope.party == archive->items[i].header.number)
            json_array_append_new(parties, audit_party(&auditor, &archive->items[i]));
    for (int party = 0; party < auditor.parties; party++) {
        free(auditor.names[party]);
        if (auditor.exposures) {
            json_decref(auditor.exposures[party].list);
            json_decref(auditor.exposures[party].hidden);
        }
    }
    free((void *)auditor.names);
    free(auditor.exposures);
    return json_pack("{si sb si si so}", "format", AUDIT_FORMAT, "sealed", auditor.sealed,
                     "transcripts", archive->count, "missing", auditor.parties - archive->count,
                     "parties", parties);
}
