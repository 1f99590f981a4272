#include "proto/net/seats.h"

#include "common/base/files.h"
#include "common/base/memory.h"
#include "common/input/formats/json.h"
#include "proto/net/invitation.h"
#include "proto/net/roster.h"

#include <sodium.h>
#include <unistd.h>

#define MARK "hierplan_standing"

Seats seats_create(int parties)
{
    return (Seats){.host = key_pair_draw(), .locks = NEW(Seed, parties)};
}

Seed seats_lock_of(const Seed *secret)
{
    Seed lock;
    crypto_generichash(lock.bytes, SEED_BYTES, secret->bytes, SEED_BYTES, NULL, 0);
    return lock;
}

static bool take_fields(Seats *seats, const json_t *json, Names *divisions)
{
    bool ok =
        json_number_at(json, MARK) == STANDING_FORMAT &&
        seed_read(json_object_get(json, "secret_key"), &seats->host.secret_key) &&
        crypto_scalarmult_base(seats->host.public_key.bytes, seats->host.secret_key.bytes) == 0;
    for (int d = 0; ok && d < divisions->count; d++) {
        const json_t *lock =
            json_object_get(json_object_get(json, "seats"), names_get(divisions, d));
        ok = !lock || seed_read(lock, &seats->locks[d + 1]);
    }
    seats->listen = string_copy(json_text_at(json, "listen"));
    seats->address = string_copy(json_text_at(json, "address"));
    int host = 0;
    return ok && address_port(seats->listen, &host) > 0 && address_port(seats->address, &host) > 0;
}

/* The parser's own complaint would quote the file, and so perhaps the key. */
bool seats_recall(Seats *seats, const char *folder, Names *divisions, Error *error)
{
    char *path = path_join(folder, STANDING_FILE);
    bool ok = true;
    if (access(path, F_OK) == 0) {
        json_t *json = json_read(path, &(Error){0});
        ok = take_fields(seats, json, divisions) ||
             fail_at(error, path, 0,
                     "this is damaged, or has a later format; remove it to invite everybody anew");
        json_decref(json);
    }
    free(path);
    return ok;
}

/* A division that sits out one meeting keeps its seat. */
bool seats_keep(const Seats *seats, const char *folder, const Names *divisions, Error *error)
{
    char *path = path_join(folder, STANDING_FILE);
    json_t *earlier = json_read(path, &(Error){0}), *locks = json_object();
    json_object_update(locks, json_object_get(earlier, "seats"));
    json_decref(earlier);
    for (int d = 0; d < divisions->count; d++)
        json_put(locks, names_get(divisions, d), seed_json(&seats->locks[d + 1]));
    json_t *json =
        json_pack("{si ss ss so so}", MARK, STANDING_FORMAT, "listen", seats->listen, "address",
                  seats->address, "secret_key", seed_json(&seats->host.secret_key), "seats", locks);
    Buffer text = {0};
    json_print(json, 2, &text);
    bool ok = write_privately(path, &text, error);
    sodium_memzero(text.data, text.size);
    buffer_free(&text);
    json_decref(json);
    free(path);
    return ok;
}

void seats_free(Seats *seats)
{
    free(seats->locks);
    free(seats->listen);
    free(seats->address);
    sodium_memzero(seats, sizeof *seats);
}
