/* Files as bytes, with their compression undone. */
#pragma once

#include "common/base/buffer.h"

/* Reads a file, a pipe or a device once: plain, gzip, bzip2, xz, zstd, or a zip of one file. The
 * caller frees the bytes in any case. */
bool unpack_file(const char *path, Buffer *bytes, Error *error);
/* Replaces the bytes by their content, if they are of one of the last four kinds. */
bool unpack_bytes(const char *path, Buffer *bytes, Error *error);
