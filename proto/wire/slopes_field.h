/* Slopes as bytes, which lose nothing. They are a bin of variable-length integers: the symmetric
 * matrix's size, and for each column an exponent e and runs of entries. Entry (i, k) is its digits
 * times 2^(e_i + e_k). Early steps send few digits. */
#pragma once

#include <stdbool.h>

#include "common/base/buffer.h"
#include "common/newton/slopes.h"

void slopes_write(const Slopes *slopes, Buffer *out);
/* Memory is bounded by `size`, whatever counts the bytes declare. The caller frees the slopes in
 * any case. */
bool slopes_read(const char *bytes, size_t size, Slopes *slopes);
