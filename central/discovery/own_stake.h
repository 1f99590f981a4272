/* The central unit as one more party, which owns its activities and the shared rows' slacks. */
#pragma once

#include "common/model/standard_form.h"

/* row_unit[rows] has the natural size of each row as the divisions measure it. Where that is 0, it
 * is filled in. */
Stake own_stake_create(const Program *firm, double *row_unit);
void own_stake_free(Stake *stake);
