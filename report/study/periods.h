/* A simulation's periods, as the observer judges them. docs/simulation.md defines the figures. */
#pragma once

#include "report/run/run.h"

/* Adds "plan", "summary" and "periods" to a run's JSON. */
void periods_put(const Run *run, json_t *root);
/* The whole simulation. The caller releases the result. */
json_t *simulation_json(const Run *runs, int count);
/* Both take that JSON. */
void simulation_print(const json_t *simulation, Buffer *out);
void simulation_csv(const json_t *simulation, Buffer *out);
