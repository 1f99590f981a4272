/* A division's side of planning by quotas: it says what they are worth to it. */
#pragma once

#include "division/state.h"

void quotas_answer(Division *division, const Quotas *message);
/* Proposes its plan under the last quotas, and forgets them. */
void quotas_propose(Division *division);
void quotas_forget(Division *division);
