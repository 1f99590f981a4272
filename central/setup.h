/* The first exchange: who the divisions are, and which resources each touches. */
#pragma once

#include "central/state.h"

/* Warns of slips in the firm if `path`, the central unit's file, is given. */
bool set_up(Central *central, const char *path);
/* Takes in the model that a division discloses to an informed central unit. */
bool hear_model(Central *central, int d);

/* After that, for a firm that its owners have put together. */
void warn_of_lone_balances(Central *central);
