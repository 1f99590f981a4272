/* How long one party computed between its messages. No two runs have the same times, so they have a
 * file of their own. docs/formats.md has the layout. */
#pragma once

#include "common/base/buffer.h"
#include "proto/record/ledger.h"

#define TIMES_FILE "times.csv"
#define TIMES_MARK "# hierplan times, format "

/* Adds an event to its party's text, which starts empty. */
void times_add(Buffer *text, const Event *event);

/* Appends the party's events. */
bool times_read(const char *path, int party, int parties, Event **events, int *count, Error *error);
