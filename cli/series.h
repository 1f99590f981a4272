/* The models of one comparison: several that were named, or a family's by size and seed. */
#pragma once

#include "common/input/generate/families.h"
#include "runtime/input.h"

typedef struct {
    const Family *family; /* or NULL */
    Recipe *recipes;
    Names names, blocks; /* of each model, and its .dec file or "" */
} Series;

/* The caller frees the series in any case. */
bool series_list(const Options *options, Series *series, Error *error);
/* The options for one of its models. They point into the series. */
Options series_options(const Series *series, const Options *options, int model);
/* Reads that model, or makes it. */
bool series_load(const Series *series, const Options *options, int model, Input *input,
                 Error *error);
void series_free(Series *series);
