/* What ADMM's prices give away. A round's step leads to the mean of the parties' marginal prices,
 * weighted by their softness. Where that mean comes to rest, it may be somebody's unit cost. The
 * central unit and everybody on a row see the same path. */
#pragma once

#include "common/base/names.h"
#include "proto/message.h"

#include <jansson.h>

typedef struct {
    int resources;
    struct Track *tracks; /* [resources] */
    int rounds, since_restart;
    bool closed; /* later prices are those of the second costs */
} PricePath;

/* Takes each message between the central unit and one division. */
void price_path_learn(PricePath *path, const Message *message);
/* The prices at which it rested, for the first `most` resources. `sign` is -1 if the firm
 * maximises. */
json_t *price_path_rests(const PricePath *path, const Names *resources, double sign, int most);
void price_path_free(PricePath *path);
