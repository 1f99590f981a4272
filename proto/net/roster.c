#include "proto/net/roster.h"

#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/input/firm/firm.h"
#include "proto/net/link.h"

#include <sodium.h>

bool name_is_harmless(const char *name)
{
    for (const char *c = name; *c; c++)
        if (control_length(c) > 0)
            return false;
    return !firm_name_problem(name);
}

json_t *seed_json(const Seed *seed)
{
    char hex[2 * SEED_BYTES + 1];
    return json_string(sodium_bin2hex(hex, sizeof hex, seed->bytes, SEED_BYTES));
}

bool seed_read(const json_t *json, Seed *seed)
{
    size_t length = json_string_length(json);
    return length == (size_t)2 * SEED_BYTES &&
           sodium_hex2bin(seed->bytes, SEED_BYTES, json_string_value(json), length, NULL, NULL,
                          NULL) == 0;
}

Roster roster_create(const Names *divisions)
{
    return (Roster){.names = names_copy(divisions),
                    .box_keys = NEW(Seed, divisions->count + 1),
                    .seal_keys = NEW(Seed, divisions->count + 1)};
}

json_t *roster_json(const Roster *roster)
{
    json_t *divisions = json_array();
    for (int party = 1; party <= roster->names.count; party++)
        json_array_append_new(divisions,
                              json_pack("[ooo]", json_text(names_get(&roster->names, party - 1)),
                                        seed_json(&roster->box_keys[party]),
                                        seed_json(&roster->seal_keys[party])));
    return json_pack("{so sb so}", "host", seed_json(roster->box_keys), "sealed", roster->sealed,
                     "divisions", divisions);
}

bool roster_read(const json_t *json, Roster *roster)
{
    const json_t *divisions = json_object_get(json, "divisions");
    size_t count = json_array_size(divisions);
    if (count == 0 || count > MAX_DIVISIONS)
        return false;
    *roster = (Roster){.box_keys = NEW(Seed, count + 1),
                       .seal_keys = NEW(Seed, count + 1),
                       .sealed = !json_is_false(json_object_get(json, "sealed"))};
    for (size_t party = 1; party <= count; party++) {
        const json_t *entry = json_array_get(divisions, party - 1);
        const char *name = json_string_value(json_array_get(entry, 0));
        if (!name || !name_is_harmless(name) || names_find(&roster->names, word_of(name)) >= 0 ||
            !seed_read(json_array_get(entry, 1), &roster->box_keys[party]) ||
            !seed_read(json_array_get(entry, 2), &roster->seal_keys[party]))
            return false;
        names_add(&roster->names, word_of(name));
    }
    return seed_read(json_object_get(json, "host"), roster->box_keys);
}

/* 100 bits. A host that wanted two rosters with one code would have to try some 2^50. The letters
 * are Crockford's, which are hard to mistake for each other. */
Code roster_code(const Roster *roster)
{
    enum { LETTERS = 20, GROUP = 5 };
    Buffer all = {0};
    bytes_put_number(&all, roster->sealed, 1);
    for (int party = 0; party <= roster->names.count; party++) {
        const char *name = party == 0 ? CENTRAL_NAME : names_get(&roster->names, party - 1);
        buffer_add(&all, name, strlen(name) + 1);
        buffer_add(&all, &roster->box_keys[party], sizeof(Seed));
        buffer_add(&all, &roster->seal_keys[party], sizeof(Seed));
    }
    unsigned char hash[LETTERS];
    crypto_generichash(hash, sizeof hash, (const unsigned char *)all.data, all.size, NULL, 0);
    buffer_free(&all);
    Code code = {{0}};
    for (int k = 0, at = 0; k < LETTERS; k++) {
        if (k > 0 && k % GROUP == 0)
            code.text[at++] = '-';
        code.text[at++] = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"[hash[k] % 32];
    }
    return code;
}

void roster_free(Roster *roster)
{
    names_free(&roster->names);
    free(roster->box_keys);
    free(roster->seal_keys);
    *roster = (Roster){0};
}

/* Keys are fresh for each run, so the passage can be the nonce. A box that the host repeats, holds
 * back or sends to the wrong place then does not open. The caller frees the result. */
static Buffer nonce_of(Passage passage)
{
    Buffer nonce = {0};
    bytes_put_number(&nonce, (uint64_t)passage.from, crypto_box_NONCEBYTES / 3);
    bytes_put_number(&nonce, (uint64_t)passage.to, crypto_box_NONCEBYTES / 3);
    bytes_put_number(&nonce, passage.number, crypto_box_NONCEBYTES / 3);
    return nonce;
}

bool box_close(const KeyPair *own, const Seed *receiver, Passage passage, const Buffer *message,
               Buffer *out)
{
    Buffer nonce = nonce_of(passage);
    size_t size = message->size + crypto_box_MACBYTES;
    unsigned char *box = NEW(unsigned char, size);
    bool ok = crypto_box_easy(box, (const unsigned char *)buffer_text(message), message->size,
                              (const unsigned char *)nonce.data, receiver->bytes,
                              own->secret_key.bytes) == 0;
    buffer_add(out, box, size);
    free(box);
    buffer_free(&nonce);
    return ok;
}

bool box_open(const KeyPair *own, const Seed *sender, Passage passage, const char *box, size_t size,
              Buffer *message)
{
    Buffer nonce = nonce_of(passage);
    unsigned char *plain = NEW(unsigned char, size);
    bool ok = crypto_box_open_easy(plain, (const unsigned char *)box, size,
                                   (const unsigned char *)nonce.data, sender->bytes,
                                   own->secret_key.bytes) == 0;
    if (ok)
        buffer_add(message, plain, size - crypto_box_MACBYTES);
    free(plain);
    buffer_free(&nonce);
    return ok;
}
