/* A price rule of a user's own (common/model/rule.h), as counted rounds. */
#pragma once

#include "central/discovery/inquiry.h"
#include "common/model/rule.h"

/* Leaves the query at the rule's last charges, and its proposals in the master. False if the run
 * has ended. */
bool follow_rule(Inquiry *inquiry, const PriceRule *rule);
