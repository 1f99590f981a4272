/* MessagePack, as messages and transcripts use it. */
#pragma once

#include "common/base/buffer.h"

#include <msgpack.h>

/* A packer that appends to the buffer. */
msgpack_packer wire_packer(Buffer *out);
void wire_pack_text(msgpack_packer *packer, const char *text);
/* In the shortest form that loses nothing: an integer, a float or a double. */
void wire_pack_real(msgpack_packer *packer, double value);
size_t wire_real_bytes(double value);

/* Unpacks the object at bytes[*offset] and moves the offset past it. False if it is cut short or
 * malformed. Memory is bounded by the input's size, whatever counts it declares. The caller
 * destroys `object` in any case; its strings point into `bytes`. */
bool wire_unpack(const char *bytes, size_t size, size_t *offset, msgpack_unpacked *object);

bool wire_read_count(const msgpack_object *object, int most, int *count);
/* Any finite number. */
bool wire_read_real(const msgpack_object *object, double *value);
/* UTF-8 without control characters. The caller frees *text. */
bool wire_read_text(const msgpack_object *object, char **text);
