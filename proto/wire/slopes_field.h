/* Slopes as bytes, which lose nothing. docs/protocol.md has the layout. */
#pragma once

#include <stdbool.h>

#include "common/base/buffer.h"
#include "common/newton/slopes.h"

void slopes_write(const Slopes *slopes, Buffer *out);
/* Memory is bounded by `size`, whatever counts the bytes declare. The caller frees the slopes in
 * any case. */
bool slopes_read(const char *bytes, size_t size, Slopes *slopes);
