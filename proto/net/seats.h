/* The host's key, and the locks of the divisions' seats. A standing meeting keeps them beside the
 * invitations, so that the same ones serve again. */
#pragma once

#include "common/base/error.h"
#include "common/base/names.h"
#include "proto/seal/seal.h"

#define STANDING_FORMAT 1
#define STANDING_FILE "standing.json"

typedef struct {
    KeyPair host;
    Seed *locks; /* by party: the hash of its invitation's secret; all zero if it has none */
    char *listen, *address; /* of an earlier meeting, or NULL */
} Seats;

/* With a new key, and no locks. */
Seats seats_create(int parties);
/* Takes up what an earlier meeting has kept in the folder, if anything. */
bool seats_recall(Seats *seats, const char *folder, Names *divisions, Error *error);
bool seats_keep(const Seats *seats, const char *folder, const Names *divisions, Error *error);
Seed seats_lock_of(const Seed *secret);
void seats_free(Seats *seats);
