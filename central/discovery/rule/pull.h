/* A price rule's round with a weight. Each party takes ADMM's quadratic step, but the rule alone
 * moves the prices. */
#pragma once

#include "central/discovery/admm/clearing.h"
#include "common/model/rule.h"

/* At the inquiry's query, in a clearing that is open. Fills the answer, which starts at zero. False
 * if the run has ended. */
bool pull_parties(Clearing *clearing, double weight, MarketAnswer *answer);
