/* A division's variables, split into a basis and the rest, for the crossover. proto/crossover.h has
 * the words. The division tells only of those edges and limits that turn out to matter. */
#pragma once

#include "common/model/guess.h"
#include "division/discovery/standpoint.h"
#include "proto/crossover.h"

typedef struct Partition Partition;

/* Chooses a basis. It takes over guesses[variables]. What the holding points to must outlive the
 * result. */
Partition *partition_create(Holding holding, Guess *guesses);
void partition_free(Partition *partition);

/* Adds to `news` the edges that the guesses suggest, with their limits. If the point is far from
 * the optimum, each edge is likely to be followed to its end. */
void partition_begin(Partition *partition, bool is_far, Edges *news);
/* Whether the levels name only edges and limits that were sent. */
bool partition_accepts(const Partition *partition, const Levels *levels);
/* Adds to `news` the limits that the levels break, and the edges that pay at the prices
 * v[resources]. Returns whether the levels are a plan, or a ray, that breaks none. */
bool partition_answer(Partition *partition, const Levels *levels, const double *v, Edges *news);

/* [variables] the point of rest, and after an answer the plan or the ray of its levels. */
const double *partition_point(const Partition *partition);
/* Guesses for another basis, from that point and the last prices. The caller frees them. */
Guess *partition_guess(const Partition *partition);
/* The same point and prices. The caller frees the result. */
Standpoint partition_standpoint(const Partition *partition);
