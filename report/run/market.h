/* What one party alone can add to the page: its demand curves, its model and its changes. This is
 * the observer's knowledge. No other party hears of it, so it is not traffic. */
#pragma once

#include "common/base/buffer.h"
#include "common/model/model.h"

#define MARKET_FILE "market.json"
#define MARKET_MARK "\"hierplan_market\""

enum { MARKET_FORMAT = 1, MOST_TRACED_PARTIES = 13 };

/* `v` holds the final prices of the part's resources, `x` is its plan, and `changes` is the text of
 * its changes.csv. Only the central unit's part has limits on its resources. */
void market_format(const Part *part, const double *v, const double *x, const char *changes,
                   Buffer *out);
