/* A run of a model in memory, through the runtime, with the plans put together again. */
#pragma once

#include "common/input/blocks/blocks.h"
#include "common/model/result.h"
#include "common/model/settings.h"

typedef struct {
    Result result;
    double objective; /* in the model's sense */
    double *x;        /* by the whole model's columns */
} Trial;

Trial trial_run(Model *model, const Blocks *blocks, Settings settings);
void trial_free(Trial *trial);
