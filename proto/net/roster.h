/* Who takes part in a meeting, and with which keys.
 *
 * The host hands the keys out, and could hand out keys of its own making. So each party shows a
 * code of the whole roster, for the owners to compare by another channel. */
#pragma once

#include "common/input/formats/json.h"
#include "proto/seal/seal.h"

typedef struct {
    Names names; /* of the divisions */
    /* By party. The host's own key stands first in `box_keys`. */
    Seed *box_keys;  /* for the remainders that the host relays */
    Seed *seal_keys; /* for the masks */
    bool sealed;
} Roster;

typedef struct {
    char text[24];
} Code;

/* With these divisions, and no keys yet. */
Roster roster_create(const Names *divisions);
json_t *roster_json(const Roster *roster);
/* False if it is unsound. The caller frees the roster in any case. */
bool roster_read(const json_t *json, Roster *roster);
Code roster_code(const Roster *roster);
void roster_free(Roster *roster);

/* Whether a name from another party may be a folder's, and be shown on a terminal. */
bool name_is_harmless(const char *name);

/* Keys and secrets in JSON are hexadecimal. */
json_t *seed_json(const Seed *seed);
bool seed_read(const json_t *json, Seed *seed);

/* The place of one message among those from one division to another. */
typedef struct {
    int from, to;
    uint64_t number;
} Passage;

/* Appends the message, such that only its receiver can read it, and only in its place. */
bool box_close(const KeyPair *own, const Seed *receiver, Passage passage, const Buffer *message,
               Buffer *out);
bool box_open(const KeyPair *own, const Seed *sender, Passage passage, const char *box, size_t size,
              Buffer *message);
