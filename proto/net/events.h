/* After a meeting, each division tells the host which messages it sent and took in, and in what
 * order. The host has seen their sizes anyway, and can now draw up the same ledger as under MPI. */
#pragma once

#include "common/base/buffer.h"
#include "proto/record/ledger.h"

Buffer events_format(const Event *events, int count);
/* Appends them to `all`, as Events. False if they are unsound. */
bool events_read(const Buffer *payload, int party, int parties, Buffer *all);
