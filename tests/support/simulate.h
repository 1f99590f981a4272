/* A whole run within one process, without files. */
#pragma once

#include "common/result.h"
#include "common/settings.h"
#include "common/structure/blocks.h"

typedef struct {
    Result result;
    double objective; /* in the model's sense */
    double *x;        /* by the whole model's columns, from the parties' plans */
} Simulation;

Simulation simulate(Model *model, const Blocks *blocks, Settings settings);
void simulation_free(Simulation *simulation);
