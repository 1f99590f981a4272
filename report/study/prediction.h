/* What runs would take on a cluster. docs/formats.md describes the keys. */
#pragma once

#include "common/input/formats/json.h"
#include "proto/record/ledger.h"

enum { PREDICTION_FORMAT = 1 };

/* One prediction: on the platform or, if that is NULL, on the network. */
json_t *prediction_json(Duration duration, Network network, const char *platform);

/* Both take the JSON of all runs. */
void predictions_print(const json_t *all, Buffer *out);
void predictions_csv(const json_t *all, Buffer *out);
