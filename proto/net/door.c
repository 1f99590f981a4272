#include "proto/net/door.h"

#include "common/base/memory.h"
#include "common/base/suggest.h"
#include "common/model/spelling.h"
#include "proto/message.h"
#include "proto/net/station.h"

#include <sodium.h>

/* Names that would not fit into a frame are checked later, when the division joins the run. */
Buffer knock_format(const Knock *knock)
{
    const Model *model = &knock->part->model;
    json_t *resources = json_array();
    size_t size = 0;
    for (int i = knock->part->private_rows; i < model->rows.count; i++) {
        size += strlen(names_get(&model->rows, i)) + sizeof "\"\", ";
        if (size < MAX_FRAME_BYTES / 4)
            json_array_append_new(resources, json_text(names_get(&model->rows, i)));
    }
    return json_payload(json_pack(
        "{si si so so so so sb sb so sb so?}", "meeting", MEETING_VERSION, "protocol",
        PROTOCOL_VERSION, "division", json_text(knock->division), "secret",
        seed_json(&knock->secret), "box_key", seed_json(&knock->box_key), "seal_key",
        seed_json(&knock->seal_key), "open", knock->allows_open, "informed",
        knock->allows_disclosure, "resources", resources, "partial", size >= MAX_FRAME_BYTES / 4,
        "facts", knock->facts ? json_loads(knock->facts, 0, NULL) : NULL));
}

Door door_create(Firm *firm)
{
    int parties = firm->divisions.count + 1;
    return (Door){.firm = firm,
                  .roster = roster_create(&firm->divisions),
                  .seats = seats_create(parties),
                  .guests = NEW(Seat, parties)};
}

static int holder_of(const Door *door, const json_t *knock)
{
    Seed secret;
    if (!seed_read(json_object_get(knock, "secret"), &secret))
        return CENTRAL;
    Seed lock = seats_lock_of(&secret);
    int holder = CENTRAL;
    for (int party = 1; party <= door->roster.names.count; party++)
        if (sodium_memcmp(&lock, &door->seats.locks[party], sizeof lock) == 0)
            holder = party;
    return holder;
}

/* Takes over the reason. */
static json_t *refusal_for(char *reason)
{
    json_t *refusal = json_pack("{so}", "reason", json_text(reason));
    free(reason);
    return refusal;
}

static json_t *check_invitation(const Door *door, const json_t *knock, int party)
{
    if (json_number_at(knock, "meeting") != MEETING_VERSION ||
        json_number_at(knock, "protocol") != PROTOCOL_VERSION)
        return refusal_for(string_format(
            "the host speaks meeting %d and protocol %d; use the same release of hierplan: %s must "
            "upgrade",
            MEETING_VERSION, PROTOCOL_VERSION,
            json_number_at(knock, "protocol") < PROTOCOL_VERSION ? "the division" : "the host"));
    if (party == CENTRAL)
        return refusal_for(string_copy("the invitation's secret is not one of this run's"));
    const char *name = names_get(&door->roster.names, party - 1);
    if (strcmp(name, json_text_at(knock, "division")) != 0)
        return refusal_for(string_format("the invitation is for %s, and for no other name", name));
    if (door->guests[party].is_taken)
        return refusal_for(string_format("the invitation of %s has been used already", name));
    return NULL;
}

static json_t *check_consent(const Door *door, const json_t *knock, const char *name)
{
    if (door->needs_open && !json_is_true(json_object_get(knock, "open")))
        return refusal_for(string_format("the run has %s, which cannot be sealed; %s can take part "
                                         "only with --open",
                                         door->needs_open, name));
    if (door->needs_models && !json_is_true(json_object_get(knock, "informed")))
        return refusal_for(string_format("the host asks for whole models; %s can take part only "
                                         "with --open --central informed",
                                         name));
    return NULL;
}

static json_t *check_facts(const Door *door, const json_t *knock, int party)
{
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (json_object_get(knock, "facts"), key, value) {
        for (int other = 1; other <= door->roster.names.count; other++) {
            const json_t *facts = door->guests[other].facts;
            if (json_object_get(facts, key) && !json_equal(json_object_get(facts, key), value))
                return refusal_for(string_format(
                    "they disagree on %.200s: %s has %.200s, and %s has %.200s", key,
                    names_get(&door->roster.names, other - 1), json_text_at(facts, key),
                    names_get(&door->roster.names, party - 1),
                    json_text_at(json_object_get(knock, "facts"), key)));
        }
    }
    return NULL;
}

static json_t *check_resources(const Door *door, const json_t *knock, int party)
{
    const char *division = names_get(&door->roster.names, party - 1);
    Names *rows = &door->firm->model.rows;
    const json_t *resources = json_object_get(knock, "resources");
    bool *named = NEW(bool, rows->count);
    json_t *refusal = NULL;
    for (size_t i = 0; !refusal && i < json_array_size(resources); i++) {
        const char *name = json_string_value(json_array_get(resources, i));
        int row = name ? firm_find_resource(door->firm, name) : -1;
        if (row >= 0 && !named[row]) {
            named[row] = true;
            labels_add(&door->guests[party].rows, (int)i, row);
            continue;
        }
        const char *near = name && row < 0 ? suggest_name(name, rows) : NULL;
        char *nearest = spell_without_blanks(near ? near : "");
        refusal = refusal_for(string_format("the model of %s names a resource %s", division,
                                            row < 0 ? "that the firm lacks" : "twice"));
        json_object_update_new(refusal,
                               json_pack("{sI sb so}", "resource", (json_int_t)i, "repeated",
                                         row >= 0, "nearest", json_text(nearest)));
        free(nearest);
        labels_free(&door->guests[party].rows);
    }
    free(named);
    return refusal;
}

static json_t *take_keys(Door *door, const json_t *knock, int party)
{
    if (!seed_read(json_object_get(knock, "box_key"), &door->roster.box_keys[party]) ||
        !seed_read(json_object_get(knock, "seal_key"), &door->roster.seal_keys[party]))
        return refusal_for(string_copy("its keys are unsound"));
    Seat *seat = &door->guests[party];
    seat->is_taken = true;
    seat->wants_seal = !json_is_true(json_object_get(knock, "open"));
    seat->is_partial = json_is_true(json_object_get(knock, "partial"));
    seat->facts = json_incref(json_object_get(knock, "facts"));
    return NULL;
}

int door_answer(Door *door, const Buffer *knock, json_t **refusal)
{
    json_t *json = json_loadb(buffer_text(knock), knock->size, 0, NULL);
    int party = holder_of(door, json);
    *refusal = check_invitation(door, json, party);
    if (!*refusal)
        *refusal = check_consent(door, json, names_get(&door->roster.names, party - 1));
    if (!*refusal)
        *refusal = check_facts(door, json, party);
    if (!*refusal)
        *refusal = check_resources(door, json, party);
    if (!*refusal)
        *refusal = take_keys(door, json, party);
    if (*refusal && party != CENTRAL && !door->guests[party].is_taken)
        door_see_out(door, party);
    json_decref(json);
    return *refusal ? CENTRAL : party;
}

int door_holder(const Door *door, const Buffer *knock)
{
    json_t *json = json_loadb(buffer_text(knock), knock->size, 0, NULL);
    int party = holder_of(door, json);
    json_decref(json);
    return party;
}

void door_see_out(Door *door, int party)
{
    labels_free(&door->guests[party].rows);
    json_decref(door->guests[party].facts);
    door->guests[party] = (Seat){0};
}

void door_free(Door *door)
{
    for (int party = 1; party <= door->roster.names.count; party++)
        door_see_out(door, party);
    roster_free(&door->roster);
    seats_free(&door->seats);
    free(door->guests);
}
