/* A vector as a run of bits, which loses nothing. It is short where values repeat or have few
 * significant bits. docs/protocol.md has the layout. */
#pragma once

#include "common/base/buffer.h"
#include "common/base/sparse.h"

/* With `differences`, each value is taken less the one before it; they must be whole. */
void packed_write(const Sparse *vector, bool differences, Buffer *out);
/* Every index must be at most `longest`. The caller frees the vector in any case. */
bool packed_read(const char *bytes, size_t size, int longest, Sparse *vector);
