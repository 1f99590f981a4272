#include "proto/net/door.h"

#include "common/base/memory.h"
#include "common/base/suggest.h"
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
        "{si si so so so so sb sb so}", "meeting", MEETING_VERSION, "protocol", PROTOCOL_VERSION,
        "division", json_text(knock->division), "secret", seed_json(&knock->secret), "box_key",
        seed_json(&knock->box_key), "seal_key", seed_json(&knock->seal_key), "open",
        knock->allows_open, "informed", knock->allows_disclosure, "resources", resources));
}

Door door_create(Firm *firm)
{
    int parties = firm->divisions.count + 1;
    Door door = {.firm = firm,
                 .roster = roster_create(&firm->divisions),
                 .secrets = NEW(Seed, parties),
                 .used = NEW(bool, parties)};
    for (int party = 1; party < parties; party++)
        door.secrets[party] = seed_draw();
    return door;
}

static int holder_of(const Door *door, const json_t *knock)
{
    Seed secret;
    if (!seed_read(json_object_get(knock, "secret"), &secret))
        return CENTRAL;
    int holder = CENTRAL;
    for (int party = 1; party <= door->roster.names.count; party++)
        if (sodium_memcmp(&secret, &door->secrets[party], sizeof secret) == 0)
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
            "the host speaks meeting %d and protocol %d; use the same release of hierplan",
            MEETING_VERSION, PROTOCOL_VERSION));
    if (party == CENTRAL)
        return refusal_for(string_copy("the invitation's secret is not one of this run's"));
    const char *name = names_get(&door->roster.names, party - 1);
    if (strcmp(name, json_text_at(knock, "division")) != 0)
        return refusal_for(string_format("the invitation is for %s, and for no other name", name));
    if (door->used[party])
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

static json_t *check_resources(const Door *door, const json_t *knock, const char *division)
{
    Names *rows = &door->firm->model.rows;
    const json_t *resources = json_object_get(knock, "resources");
    bool *named = NEW(bool, rows->count);
    json_t *refusal = NULL;
    for (size_t i = 0; !refusal && i < json_array_size(resources); i++) {
        const char *name = json_string_value(json_array_get(resources, i));
        int row = name ? names_find_any_case(rows, word_of(name)) : -1;
        if (row >= 0 && !named[row]) {
            named[row] = true;
            continue;
        }
        const char *nearest = name && row < 0 ? suggest_name(name, rows) : NULL;
        refusal = refusal_for(string_format("the model of %s names a resource %s", division,
                                            row < 0 ? "that the firm lacks" : "twice"));
        json_object_update_new(refusal,
                               json_pack("{sI sb so}", "resource", (json_int_t)i, "repeated",
                                         row >= 0, "nearest", json_text(nearest ? nearest : "")));
    }
    free(named);
    return refusal;
}

static json_t *take_keys(Door *door, const json_t *knock, int party)
{
    if (!seed_read(json_object_get(knock, "box_key"), &door->roster.box_keys[party]) ||
        !seed_read(json_object_get(knock, "seal_key"), &door->roster.seal_keys[party]))
        return refusal_for(string_copy("its keys are unsound"));
    door->roster.sealed |= !json_is_true(json_object_get(knock, "open"));
    door->used[party] = true;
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
        *refusal = check_resources(door, json, names_get(&door->roster.names, party - 1));
    if (!*refusal)
        *refusal = take_keys(door, json, party);
    json_decref(json);
    return *refusal ? CENTRAL : party;
}

void door_free(Door *door)
{
    sodium_memzero(door->secrets, (size_t)(door->roster.names.count + 1) * sizeof(Seed));
    roster_free(&door->roster);
    free(door->secrets);
    free(door->used);
}
