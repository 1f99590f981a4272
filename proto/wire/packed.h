/* A vector as a run of bits, which loses nothing. It is short where values repeat or have few
 * significant bits.
 *
 * A packed vector is a MessagePack bin that holds a run of bits. A count n is Elias's gamma code of
 * n + 1. First come one bit, which says that each value is a difference from the last, and the
 * count of entries. Each entry is the count of indices skipped, and then one of:
 *
 *   1, a count   that place in the list of the 14 latest values, which starts as 1, 0, -1, 0, ...
 *   01           a whole double. These stand at the end of the bin, the first one last.
 *   00, a sign, a flag, [5 bits], a count, digits
 *                the digits after the leading 1, as many as before or, after the flag, as the 5
 *                bits say. The count c raises the last exponent by (c + 1) / 2 if it is odd, and
 *                else lowers it by c / 2. */
#pragma once

#include "common/base/buffer.h"
#include "common/base/sparse.h"

/* With `differences`, each value is taken less the one before it; they must be whole. */
void packed_write(const Sparse *vector, bool differences, Buffer *out);
/* Every index must be at most `longest`. The caller frees the vector in any case. */
bool packed_read(const char *bytes, size_t size, int longest, Sparse *vector);
